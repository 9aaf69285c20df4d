#pragma once
#define M_PI 3.14159265358979323846
#define INFINITY (1.0f / 0.0f)
#define NAN (0.0f / 0.0f)
double sqrt(double), fabs(double), floor(double), ceil(double), round(double), exp(double);
double log(double), sin(double), cos(double), tan(double), atan(double);
double pow(double, double), fmod(double, double), atan2(double, double);
double fmin(double, double), fmax(double, double);
float sqrtf(float), fabsf(float), floorf(float), ceilf(float);
