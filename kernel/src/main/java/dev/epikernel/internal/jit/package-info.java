/**
 * Everything that concerns bytecode and the JIT compiler. Passes are cut into chunks small enough
 * for HotSpot to compile without boxing a vector, and each chunk is lowered twice into hidden
 * classes: with the Vector API and with plain doubles.
 */
package dev.epikernel.internal.jit;
