"""Arithmetic on several frequencies at once, for compiled kernels.

A kernel is written as if for one frequency. Each of its numbers is really a vector of `LANES`
values, with real and imaginary parts apart, which maps straight onto the processor's vector
registers. Left to itself, the compiler vectorises neither short complex loops nor `exp`.
"""
