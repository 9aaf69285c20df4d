#pragma once
#define _ALLOCA_H 1
#include <muprove/size.h>
#undef alloca
void *alloca(size_t);
#define alloca(size) alloca(size)
