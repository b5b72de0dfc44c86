/* Functions that give the same bits on every machine, which libm's do not promise. */
#ifndef FR_CORE_PORTABLE_MATH_H
#define FR_CORE_PORTABLE_MATH_H

double fr_portable_exp2(double power);

/* For a positive value. */
double fr_portable_log2(double value);

/* For a positive base. */
double fr_portable_power(double base, double exponent);

/* cos(pi numerator / denominator), for a numerator of at least 0 and a positive denominator. */
double fr_portable_cos(int numerator, int denominator);

#endif
