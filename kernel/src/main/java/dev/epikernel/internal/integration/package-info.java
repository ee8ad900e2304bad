/** The parts that the methods for differential equations are made of. */
package dev.epikernel.internal.integration;
