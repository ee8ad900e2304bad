/** The checked model, with one equation for all the strata of a statement, and its evaluator. */
package dev.epikernel.internal.spec;
