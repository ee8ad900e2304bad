/** Ensembles: batches of replicates on several threads, delivered in order. */
package dev.epikernel.internal.ensemble;
