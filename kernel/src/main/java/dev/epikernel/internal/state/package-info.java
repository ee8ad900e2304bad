/** The slots of a replicate that every method shares, and the clocks that move them. */
package dev.epikernel.internal.state;
