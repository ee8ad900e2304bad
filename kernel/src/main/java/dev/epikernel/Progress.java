package dev.epikernel;

/**
 * How far a run has come.
 *
 * @param done the replicates finished, over all parameter sets
 * @param total the replicates in the run
 */
public record Progress(long done, long total) {}
