package dev.epikernel.internal.method;

import dev.epikernel.internal.jit.LaneCompiler;
import dev.epikernel.internal.spec.Traits;
import dev.epikernel.internal.state.Frame;
import java.util.function.BiFunction;

/**
 * A method as {@link dev.epikernel.Method} enrols it.
 *
 * @param compiler makes the method's code for one model
 */
public record Algorithm(Traits traits, BiFunction<Frame, LaneCompiler, Scheme> compiler) {}
