package dev.epikernel.internal.jit;

import java.util.List;

/** The body of one loop over the lanes. */
record Chunk(List<Instruction> shape, List<Operand> operands) {}
