/** From a model's equations to lane values: rates lowered, rates bounded, and who reads whom. */
package dev.epikernel.internal.rates;
