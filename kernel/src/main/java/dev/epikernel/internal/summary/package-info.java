/**
 * Statistics in constant memory. Every accumulator here ends in a state that depends only on which
 * values it was given, never on their order or on how they were split and merged.
 */
package dev.epikernel.internal.summary;
