package dev.epikernel.model;

import java.io.Serializable;

/**
 * A name and the expression that gives its value.
 *
 * @param name the name as outputs and settings spell it
 * @param value a compartment's initial size, a parameter's default, or a {@code let}'s formula
 */
public record Declaration(String name, Expression value) implements Serializable {}
