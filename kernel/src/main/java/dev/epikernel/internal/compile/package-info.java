/** From a model's expressions to lane values, and the slots that every method shares. */
package dev.epikernel.internal.compile;
