package dev.epikernel.internal.jit;

import java.util.List;

/**
 * The body of one loop over the lanes.
 *
 * @param inline whether its code has the addresses built in, and so serves no other chunk
 */
record Chunk(List<Instruction> shape, List<Operand> operands, boolean inline) {}
