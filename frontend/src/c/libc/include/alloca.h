#pragma once
#include <muprove/size.h>
#undef alloca
void *alloca(size_t);
#define alloca(size) alloca(size)
