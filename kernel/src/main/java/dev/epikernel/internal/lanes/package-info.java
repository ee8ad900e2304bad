/**
 * The expression builder in which lane algorithms are written. An algorithm is stated once, for one
 * lane and without branches; the {@code jit} package turns it into vector and scalar code. Only
 * operations that IEEE 754 defines to the bit are offered, so the two agree by construction.
 */
package dev.epikernel.internal.lanes;
