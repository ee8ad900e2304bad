/** Results as text: CSV, JSON, and tables and reports for a terminal. */
package dev.epikernel.cli.internal.format;
