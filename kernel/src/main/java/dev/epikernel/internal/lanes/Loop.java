package dev.epikernel.internal.lanes;

import java.util.List;

/** Passes that run in turn for each row of their columns, one row after the other. */
public record Loop(int rows, List<Pass> passes) {}
