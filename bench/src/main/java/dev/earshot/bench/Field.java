package dev.earshot.bench;

import dev.earshot.sim.Position;
import dev.earshot.sim.Simulation;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.random.RandomGenerator;

/** Ids that stand at random in a square, with a radio of one range. */
public final class Field {
  private final Simulation sim;
  private final RandomGenerator random;
  private final double side;
  private final double range;
  private final Map<String, Position> positions = new LinkedHashMap<>();

  /** Sets the simulation's radio, and places the ids n0, n1 and so on. */
  public Field(
      Simulation sim, RandomGenerator random, int nodes, double side, double range, double loss) {
    this.sim = sim;
    this.random = random;
    this.side = side;
    this.range = range;
    sim.radio(range, loss);
    for (int i = 0; i < nodes; i++) {
      add("n" + i);
    }
  }

  /** Returns a field as dense as Tran's: 200 nodes in a 1,500 m square, with a range of 250 m. */
  public static Field standard(Simulation sim, RandomGenerator random, int nodes, double loss) {
    return new Field(sim, random, nodes, 1_500 * Math.sqrt(nodes / 200.0), 250, loss);
  }

  /** Places one more id, or the same id elsewhere. */
  public void add(String id) {
    Position position = Position.of(random.nextDouble(side), random.nextDouble(side));
    positions.put(id, position);
    sim.place(id, position.x(), position.y());
  }

  public List<String> ids() {
    return List.copyOf(positions.keySet());
  }

  public double side() {
    return side;
  }

  public Position positionOf(String id) {
    return Objects.requireNonNull(positions.get(id), id);
  }

  public boolean inRange(String a, String b) {
    return positionOf(a).distanceTo(positionOf(b)) <= range;
  }
}
