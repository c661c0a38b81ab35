package dev.earshot.sim.trace;

import dev.earshot.sim.mobility.Trajectory;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.text.RowScanner.Row;
import dev.earshot.sim.text.Table;
import dev.earshot.sim.time.Durations;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads BonnMotion's own format: a line for each node, with a series of times and positions. */
final class BonnMotionReader {
  private BonnMotionReader() {}

  static boolean isIn3d(String text) {
    return text.stripLeading().regionMatches(true, 0, "#3D", 0, 3);
  }

  static Map<String, Trajectory> read(InputFile input) throws IOException {
    int width = isIn3d(input.text) ? 4 : 3;
    Table table = input.table();
    if (isLikeContacts(input, table)) {
      input.setLine(0);
      throw input.error(
          "every line has a single time, so nothing moves; BonnMotion has a line for each node");
    }
    if (width == 4) {
      input.setLine(0);
      input.warn("left out the heights, so all nodes move on one flat field");
    }
    Map<String, Trajectory> nodes = new LinkedHashMap<>();
    table.forEach(
        row ->
            nodes.put(
                input.ids.of(Integer.toString(nodes.size())), readNode(input, row.cells(), width)));
    if (nodes.isEmpty()) {
      throw input.error("no movement: expected ns-2 commands, BonnMotion's \"t x y\" or GPX");
    }
    return nodes;
  }

  /** A contact file has three values a line. So has one of static nodes, but all at time zero. */
  private static boolean isLikeContacts(InputFile input, Table table) throws IOException {
    boolean late = false;
    for (Row row : table.sample()) {
      if (row.width() != 3) {
        return false;
      }
      input.setLine(row.line());
      late |= input.seconds(row.cell(0)) > 0;
    }
    return late;
  }

  private static Trajectory readNode(InputFile input, List<String> row, int width)
      throws IOException {
    if (row.size() % width != 0) {
      throw input.error(
          "expected groups of %s, but the line has %s values"
              .formatted(width == 3 ? "\"t x y\"" : "\"t x y z\"", row.size()));
    }
    Trajectory trajectory = new Trajectory();
    Duration before = Duration.ZERO;
    for (int i = 0; i < row.size(); i += width) {
      Duration time = Durations.ofSeconds(input.seconds(row.get(i)));
      if (time.compareTo(before) < 0) {
        throw input.error(
            "the time " + InputFile.quote(row.get(i)) + " is before the one ahead of it");
      }
      trajectory.add(time, input.position(row.get(i + 1), row.get(i + 2)));
      before = time;
    }
    return trajectory;
  }
}
