/**
 * Bounds on rates while the counts stay in their boxes, and draws in proportion to those bounds.
 */
package dev.epikernel.internal.bounds;
