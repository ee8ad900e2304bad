/** Keeps the lanes of a block busy: starts replicates, reads their rows, and retires them. */
package dev.epikernel.internal.engine;
