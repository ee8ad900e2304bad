/** The immutable parts of a model's description, for tools that derive something from it. */
package dev.epikernel.model;
