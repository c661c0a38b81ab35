package dev.earshot.sim.trace;

import static java.util.regex.Pattern.CASE_INSENSITIVE;

import dev.earshot.sim.mobility.Point;
import dev.earshot.sim.mobility.Trajectory;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.time.Durations;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the movement commands of an ns-2 script. It matches them, and evaluates nothing. */
public final class Ns2Reader {
  private static final Pattern NODE = Pattern.compile("\\$node_?\\(", CASE_INSENSITIVE);
  private static final Pattern COMMAND =
      Pattern.compile(
          "(?:\\$ns_?\\s++at\\s++(?<time>\\S++)\\s++[\"{]\\s*+)?"
              + "\\\\?\\$node_?\\((?<node>[^)]*+)\\)\\s++(?<words>[^\";}#]*+)(?<close>[\"}]?)",
          CASE_INSENSITIVE);
  private static final Pattern MOVEMENT =
      Pattern.compile("\\)\\s++(setdest|set\\s++[XY]_)", CASE_INSENSITIVE);
  private static final int MAX_UNKNOWN_COMMANDS = 10;
  private static final Pattern BLANKS = Pattern.compile("\\s+");

  /** The time of a command that is not scheduled, and so runs before all that are. */
  private static final double UNSCHEDULED = -1;

  /** A move to a position. A jump has NaN for its speed, and for a coordinate that it keeps. */
  private record Move(double time, double x, double y, double z, double speed, int line) {
    boolean isJump() {
      return Double.isNaN(speed);
    }

    Move orElse(double oldX, double oldY) {
      return new Move(time, Double.isNaN(x) ? oldX : x, Double.isNaN(y) ? oldY : y, z, speed, line);
    }
  }

  private record Node(Trajectory trajectory, List<Move> moves) {}

  private final InputFile input;
  private final Set<String> unknown = new HashSet<>();
  private final Map<String, Node> nodes = new LinkedHashMap<>();
  private final Map<String, Double> startHeights = new HashMap<>();
  private boolean hasHeights;

  private Ns2Reader(InputFile input) {
    this.input = input;
  }

  public static boolean recognises(String text) {
    return NODE.matcher(text).find();
  }

  static Map<String, Trajectory> read(InputFile input) throws IOException {
    Ns2Reader reader = new Ns2Reader(input);
    int number = 0;
    for (Iterator<String> lines = input.text.lines().iterator(); lines.hasNext(); ) {
      input.setLine(++number);
      reader.readLine(lines.next().strip());
    }
    Map<String, Trajectory> trajectories = new LinkedHashMap<>();
    for (Map.Entry<String, Node> node : reader.nodes.entrySet()) {
      trajectories.put(node.getKey(), reader.follow(node.getKey(), node.getValue()));
    }
    if (trajectories.isEmpty()) {
      input.setLine(0);
      throw input.error("no node has a position: expected lines such as $node_(0) set X_ 10.0");
    }
    return trajectories;
  }

  private void readLine(String line) throws IOException {
    int comment = line.indexOf('#');
    String code = comment < 0 ? line : line.substring(0, comment);
    Matcher command = COMMAND.matcher(code);
    boolean matched = command.lookingAt();
    if (MOVEMENT.matcher(code).find(matched ? command.end() : 0)) {
      throw input.error("expected one plain command, as in $ns_ at 1 \"$node_(0) setdest 2 3 4\"");
    }
    if (matched) {
      if (command.group("time") != null && command.group("close").isEmpty()) {
        throw input.error("the command has no closing quote");
      }
      String words = command.group("words").strip().toLowerCase(Locale.ROOT);
      readCommand(command.group("time"), command.group("node"), BLANKS.split(words, 8));
    } else if (code.startsWith("$") && line.chars().filter(c -> c == '"').count() % 2 == 1) {
      throw input.error("the command has no closing quote");
    }
  }

  private void readCommand(@Nullable String time, String id, String[] words) throws IOException {
    String verb = words[0].equals("set") || words[0].equals("switch") ? second(words) : words[0];
    switch (verb) {
      case "x_", "y_" -> {
        if (words.length != 3) {
          throw input.error("expected one number after set X_ or set Y_");
        }
        double value = input.metres(verb.substring(0, 1), words[2]);
        double x = verb.equals("x_") ? value : Double.NaN;
        double y = verb.equals("y_") ? value : Double.NaN;
        node(id).moves().add(new Move(time(time), x, y, Double.NaN, Double.NaN, input.line()));
      }
      case "setdest" -> {
        if (words.length != 4 && words.length != 5) {
          throw input.error("expected x, y and a speed after setdest, or x, y, z and a speed");
        }
        Point to = input.position(words[1], words[2]);
        double z = words.length == 5 ? height(words[3]) : Double.NaN;
        String pace = words[words.length - 1];
        double speed = input.number("speed", pace);
        if (speed < 0) {
          throw input.error("the speed is " + InputFile.quote(pace) + ", below 0");
        }
        node(id)
            .moves()
            .add(new Move(Math.max(0, time(time)), to.x(), to.y(), z, speed, input.line()));
      }
      case "z_" -> {
        if (words.length == 3 && InputFile.isNumber(words[2]) && time == null) {
          startHeights.put(id.strip(), height(words[2]));
        }
      }
      case "on", "off" ->
          node(id)
              .trajectory()
              .switchRadio(Durations.ofSeconds(Math.max(0, time(time))), verb.equals("on"));
      default -> {
        // Colours, labels and the like do not bear on movement, but a misspelling looks the same.
        if (unknown.size() < MAX_UNKNOWN_COMMANDS && unknown.add(verb)) {
          input.warn("left out the command " + InputFile.quote(verb) + ", here and further down");
        }
      }
    }
  }

  private double height(String text) throws IOException {
    double z = input.metres("z", text);
    if (z != 0 && !hasHeights) {
      hasHeights = true;
      input.warn("left out the heights, so all nodes move on one flat field");
    }
    return z;
  }

  private static String second(String[] words) {
    return words.length > 1 ? words[1] : "";
  }

  private double time(@Nullable String text) throws IOException {
    return text == null ? UNSCHEDULED : input.seconds(text);
  }

  private Node node(String text) throws IOException {
    if (text.contains("$") || text.contains("[")) {
      throw input.error("the node is " + InputFile.quote(text) + ", and Tcl is not evaluated");
    }
    return nodes.computeIfAbsent(
        input.ids.of(text.strip()), id -> new Node(new Trajectory(), new ArrayList<>()));
  }

  /** Plays a node's moves in the order of time. Each ends the one before, wherever that has got. */
  private Trajectory follow(String id, Node node) throws IOException {
    Trajectory trajectory = node.trajectory();
    double height = startHeights.getOrDefault(id, 0.0);
    input.setLine(0);
    for (Move move : inOrder(node.moves())) {
      input.setLine(move.line());
      Duration time = Durations.ofSeconds(Math.max(0, move.time()));
      if (trajectory.isEmpty()) {
        if (!move.isJump() || Double.isNaN(move.x() + move.y())) {
          break;
        }
        trajectory.add(time, new Point(move.x(), move.y()));
      } else if (move.isJump()) {
        trajectory.haltAt(time);
        Move jump = move.orElse(trajectory.destination().x(), trajectory.destination().y());
        trajectory.add(time, new Point(jump.x(), jump.y()));
      } else {
        trajectory.haltAt(time);
        double climb = Double.isNaN(move.z()) ? 0 : move.z() - height;
        height += climb;
        moveTowards(trajectory, move, climb);
      }
    }
    if (trajectory.isEmpty()) {
      throw input.error("node " + InputFile.quote(id) + " has no start: set its X_ and Y_ first");
    }
    return trajectory;
  }

  /** Sorts the moves, and joins the two commands of each jump. */
  private static List<Move> inOrder(List<Move> moves) {
    moves.sort(Comparator.comparingDouble(Move::time));
    List<Move> joined = new ArrayList<>();
    for (Move move : moves) {
      Move last = joined.isEmpty() ? null : joined.get(joined.size() - 1);
      if (last != null && last.isJump() && move.isJump() && last.time() == move.time()) {
        joined.set(joined.size() - 1, move.orElse(last.x(), last.y()));
      } else {
        joined.add(move);
      }
    }
    return joined;
  }

  /** The speed is that through space, so a climb makes the way take longer. */
  private static void moveTowards(Trajectory trajectory, Move move, double climb) {
    if (move.speed() > 0) {
      Point from = trajectory.destination();
      Point to = new Point(move.x(), move.y());
      double needed = Math.hypot(from.distanceTo(to), climb) / move.speed();
      double share = Math.min(1, (Durations.MAX_SECONDS - move.time()) / needed);
      trajectory.add(
          Durations.ofSeconds(move.time() + needed), share < 1 ? from.towards(to, share) : to);
    }
  }
}
