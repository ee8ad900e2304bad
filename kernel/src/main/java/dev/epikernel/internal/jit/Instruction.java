package dev.epikernel.internal.jit;

import dev.epikernel.internal.lanes.Op;

/**
 * One step of a chunk. {@code a}, {@code b} and {@code c} are positions of earlier instructions, or
 * -1. For a load, store or table, {@code immediate} is a position in the chunk's operands, so that
 * chunks which differ only in their slots and numbers have equal instructions.
 */
record Instruction(Op op, int a, int b, int c, long immediate) {}
