/** The charts of {@code run --plot}, as SVG or PNG. */
package dev.epikernel.cli.internal.plot;
