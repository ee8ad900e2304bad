/** Reads and writes SBML. Start with {@link dev.epikernel.sbml.Sbml}. */
package dev.epikernel.sbml;
