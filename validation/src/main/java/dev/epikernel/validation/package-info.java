/**
 * Checks every method against the theory of a model. Start with {@link
 * dev.epikernel.validation.Validation}.
 */
package dev.epikernel.validation;
