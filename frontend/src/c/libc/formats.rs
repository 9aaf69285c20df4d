//! What the literal formats of `printf` and `scanf` ask of their arguments.

/// For each argument that a format takes, whether it is a string that is read to its end. `None` if
/// the format does anything else with memory.
pub fn printed_strings(format: &str) -> Option<Vec<bool>> {
    let (mut strings, format) = (Vec::new(), format.replace("%%", ""));
    for directive in format.split('%').skip(1) {
        let end = directive.find(|own: char| !"-+ #0123456789.*hlLjztq".contains(own))?;
        let (options, letter) = (&directive[..end], directive[end..].chars().next()?);
        strings.extend(options.matches('*').map(|_| false));
        let string = letter == 's' && !options.contains(['.', 'l']);
        (string || "diouxXcpfFeEgGaA".contains(letter)).then_some(())?;
        strings.push(string);
    }
    Some(strings)
}

/// The name and the text of a function that does what `scanf` does with this format, if that has so
/// many conversions of integers and nothing but blanks between them.
pub fn scanner(format: &str, count: usize) -> Option<(String, String)> {
    let mut directives = format.split('%').map(str::trim);
    directives.next().filter(|before| before.is_empty())?;
    let (mut name, mut parameters, mut stores) =
        ("__muprove_scan".to_owned(), Vec::new(), String::new());
    for (position, directive) in directives.enumerate() {
        let (size, ty) = match directive.strip_suffix(['d', 'i', 'u', 'x'])? {
            "hh" => ("char", "char"),
            "h" => ("short", "short"),
            "" => ("int", "int"),
            "l" => ("long", "long"),
            "ll" => ("longlong", "long long"),
            _ => return None,
        };
        let (prefix, sign) =
            if directive.ends_with(['d', 'i']) { ("", "signed") } else { ("u", "unsigned") };
        name += &format!("_{prefix}{size}");
        parameters.push(format!("{sign} {ty} *to{position}"));
        stores += &format!(
            "if (count > {position}) *to{position} = __VERIFIER_nondet_{prefix}{size}(); "
        );
    }
    let text = format!(
        "extern int __muprove_scan_outcome(int);\n\
         int {name}({}) {{ int count = __muprove_scan_outcome({count}); {stores} return count; }}\n",
        parameters.join(", ")
    );
    (parameters.len() == count && count > 0).then_some((name, text))
}
