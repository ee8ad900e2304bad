/** Fitting a model to data. Start at {@link dev.epikernel.inference.Inference}. */
package dev.epikernel.inference;
