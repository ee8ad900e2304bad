package dev.epikernel.internal.spec;

import dev.epikernel.internal.columns.IntColumn;
import dev.epikernel.model.Expression;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.agrona.collections.IntArrayList;

/** A numbered list of expressions, kept as one equation for all that have the same shape. */
public final class Equations implements Serializable {
  private static final long serialVersionUID = 1;

  private final Equation[] groups;
  private final int[] groupOf;
  private final int[] rowOf;

  /** The members of the groups must together be the numbers from 0 up. */
  Equations(List<Equation> groups) {
    this.groups = groups.toArray(new Equation[0]);
    int size = 0;
    for (Equation group : groups) {
      size += group.rows();
    }
    groupOf = new int[size];
    rowOf = new int[size];
    for (int group = 0; group < this.groups.length; group++) {
      IntColumn members = this.groups[group].members();
      for (int row = 0; row < members.length(); row++) {
        groupOf[members.at(row)] = group;
        rowOf[members.at(row)] = row;
      }
    }
  }

  /** Each expression as an equation of its own. */
  static Equations unrolled(List<Expression> expressions) {
    List<Equation> groups = new ArrayList<>();
    for (Expression expression : expressions) {
      groups.add(new Equation(IntColumn.of(groups.size()), Formula.of(expression)));
    }
    return new Equations(groups);
  }

  public int size() {
    return groupOf.length;
  }

  /** The equations; among lets and among parameters, each follows those that it reads. */
  public List<Equation> groups() {
    return List.of(groups);
  }

  public int groupCount() {
    return groups.length;
  }

  public Equation group(int group) {
    return groups[group];
  }

  public int groupOf(int member) {
    return groupOf[member];
  }

  public int rowOf(int member) {
    return rowOf[member];
  }

  /** The formula in which a member has its row. */
  public Formula formulaOf(int member) {
    return groups[groupOf[member]].formula();
  }

  public Expression flat(int member) {
    return formulaOf(member).flat(rowOf[member]);
  }

  public List<Expression> flat() {
    List<Expression> all = new ArrayList<>();
    for (int member = 0; member < size(); member++) {
      all.add(flat(member));
    }
    return all;
  }

  /** Some of the members, numbered afresh in the order given. */
  public Equations select(int[] members) {
    Map<Integer, IntArrayList> chosen = new TreeMap<>();
    for (int i = 0; i < members.length; i++) {
      chosen.computeIfAbsent(groupOf[members[i]], group -> new IntArrayList()).addInt(i);
    }
    List<Equation> kept = new ArrayList<>();
    chosen.forEach(
        (group, own) -> {
          int[] rows = new int[own.size()];
          Arrays.setAll(rows, row -> rowOf[members[own.getInt(row)]]);
          kept.add(
              new Equation(IntColumn.of(own.toIntArray()), groups[group].formula().select(rows)));
        });
    return new Equations(kept);
  }

  Equations map(Function<Equation, Formula> change) {
    List<Equation> changed = new ArrayList<>();
    for (Equation group : groups) {
      changed.add(new Equation(group.members(), change.apply(group)));
    }
    return new Equations(changed);
  }
}
