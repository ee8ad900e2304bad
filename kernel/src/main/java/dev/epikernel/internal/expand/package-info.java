/** From statements to the checked model: strata, stages, series, tables and names. */
package dev.epikernel.internal.expand;
