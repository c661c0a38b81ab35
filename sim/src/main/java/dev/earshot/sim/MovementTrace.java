package dev.earshot.sim;

import dev.earshot.NodeId;
import dev.earshot.sim.mobility.Trajectory;
import dev.earshot.sim.model.MobilityModel;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.text.XmlInput;
import dev.earshot.sim.trace.Format;
import dev.earshot.sim.trace.Ns2Reader;
import dev.earshot.sim.trace.TraceFiles;
import dev.earshot.spi.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Where nodes are over time, as a file has it. */
public final class MovementTrace {
  private final Map<String, Trajectory> trajectories;
  private final List<String> warnings;

  private MovementTrace(Map<String, Trajectory> trajectories, InputFile source) {
    this.trajectories = trajectories;
    this.warnings = source.warnings();
  }

  /**
   * Reads a trace, gzipped or not, and tells its format by its content.
   *
   * <ul>
   *   <li>ns-2: {@code set X_}, {@code set Y_}, {@code setdest}, {@code on} and {@code off}, in any
   *       order. The Tcl is never run. The id of {@code $node_(7)} is {@code 7}.
   *   <li>BonnMotion: a line of {@code t x y} triples for each node. Ids count from {@code 0}.
   *   <li>GPX: a node for each track, named after it, else {@code track-1} and so on. Time starts
   *       at the earliest point, and positions are metres east and north of the file's first.
   *       Points without a time are left out. A document type is refused, so no entity is ever
   *       resolved.
   * </ul>
   *
   * <p>Heights are left out. Before its first position and after its last, a node waits there.
   *
   * @throws IOException with the file, the line and the cause, if it cannot be read or holds more
   *     than 64 MiB of text or 10,000 nodes
   */
  public static MovementTrace read(Path file) throws IOException {
    InputFile source = new InputFile(file);
    Format format = Format.GPX;
    if (XmlInput.rootOf(source.text) == null) {
      format = Ns2Reader.recognises(source.text) ? Format.NS2 : Format.BONNMOTION;
    }
    return new MovementTrace(TraceFiles.readMovement(source, format), source);
  }

  /** Returns the ids, in the order of the file. */
  public List<String> nodes() {
    return List.copyOf(trajectories.keySet());
  }

  /** Returns where a node is at each time. */
  public Movement movementOf(String id) {
    Trajectory trajectory = trajectory(id);
    return elapsed -> new Position(trajectory.at(elapsed));
  }

  /** Returns the rising times between which a node goes straight at a steady speed. */
  public List<Duration> turnsOf(String id) {
    return trajectory(id).turns();
  }

  /** Tells whether a node's radio is on. Only an ns-2 file can switch it off. */
  public boolean isOn(String id, Duration elapsed) {
    return trajectory(id).isOn(elapsed);
  }

  /** Returns the time after which nothing changes. */
  public Duration duration() {
    return MobilityModel.lastChange(trajectories);
  }

  /** Returns what in the file was left out, each with its line and cause. */
  public List<String> warnings() {
    return warnings;
  }

  /**
   * Has each id {@linkplain Simulation#move move} as the trace says. One that is switched off is
   * out of everybody's range. The caller sets the {@linkplain Simulation#radio radio} and starts
   * the nodes.
   */
  public void applyTo(Simulation simulation) {
    MobilityModel.replay(trajectories, simulation.network(), Duration.ZERO);
  }

  private Trajectory trajectory(String id) {
    Trajectory trajectory = trajectories.get(NodeId.of(id).value());
    if (trajectory == null) {
      throw new IllegalArgumentException("The trace has no node " + Text.quote(id));
    }
    return trajectory;
  }
}
