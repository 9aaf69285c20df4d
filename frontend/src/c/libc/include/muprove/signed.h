#pragma once
typedef signed char int8_t, __int8_t;
typedef short int16_t, __int16_t;
typedef __INT32_TYPE__ int32_t, __int32_t;
typedef __INT64_TYPE__ int64_t, __int64_t;
typedef unsigned char __uint8_t;
typedef unsigned short __uint16_t;
typedef __UINT32_TYPE__ __uint32_t;
typedef __UINT64_TYPE__ __uint64_t;
