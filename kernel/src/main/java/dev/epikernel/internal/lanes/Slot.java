package dev.epikernel.internal.lanes;

/** One double in every lane, stored side by side. */
public record Slot(int index, Pace pace) {}
