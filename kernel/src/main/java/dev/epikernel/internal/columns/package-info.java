/** Immutable arrays with one entry a stratum, in which a model's tables and indices are kept. */
package dev.epikernel.internal.columns;
