/** The subcommands, one class each, with the columns and exit statuses that they give. */
package dev.epikernel.cli.internal.command;
