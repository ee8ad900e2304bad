package dev.epikernel.analysis;

/** A complex eigenvalue. */
public record Eigenvalue(double real, double imaginary) {}
