/**
 * The theory of a model, derived from its description. Start at {@link
 * dev.epikernel.analysis.Analysis}.
 */
package dev.epikernel.analysis;
