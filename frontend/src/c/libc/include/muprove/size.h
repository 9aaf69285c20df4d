#pragma once
#include <features.h>
#define _SIZE_T
typedef __SIZE_TYPE__ size_t;
