package dev.epikernel.model;

import java.io.Serializable;
import java.util.List;

/**
 * What is believed of an uncertain parameter.
 *
 * @param parameter its position in the model's list
 * @param arguments expressions of parameters, which may have priors of their own
 */
public record Prior(int parameter, Distribution distribution, List<Expression> arguments)
    implements Serializable {
  /** Copies the arguments. */
  public Prior {
    arguments = List.copyOf(arguments);
  }
}
