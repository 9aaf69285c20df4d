<?xml version="1.0"?>
<benchmark tool=".muprove_tool" timelimit="120 s" memlimit="4 GB" cpuCores="2">
  <rundefinition name="termination">
    <propertyfile>properties/termination.prp</propertyfile>
  </rundefinition>
  <rundefinition name="unreach-call">
    <propertyfile>properties/unreach-call.prp</propertyfile>
  </rundefinition>
  <tasks name="examples">
    <include>tasks/*.yml</include>
  </tasks>
</benchmark>
