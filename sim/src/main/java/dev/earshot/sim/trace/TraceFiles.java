package dev.earshot.sim.trace;

import dev.earshot.sim.mobility.Trajectory;
import dev.earshot.sim.model.ContactInterval;
import dev.earshot.sim.model.ContactModel;
import dev.earshot.sim.model.LinkTable;
import dev.earshot.sim.model.MobilityModel;
import dev.earshot.sim.model.NetworkModel;
import dev.earshot.sim.model.StaticModel;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.text.JsonInput;
import dev.earshot.sim.topology.DotReader;
import dev.earshot.sim.topology.EdgeListReader;
import dev.earshot.sim.topology.GraphMlReader;
import dev.earshot.sim.topology.JsonGraphReader;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** Reads a whole file with the reader of its format. */
public final class TraceFiles {
  private TraceFiles() {}

  public static NetworkModel readModel(InputFile input, Format format) throws IOException {
    return switch (format) {
      case NETJSON, MESHVIEWER, OLSRD, BATADV_VIS, GRAPHML, DOT, EDGES ->
          new StaticModel(readLinks(input, format));
      case SOCIOPATTERNS, ONE -> new ContactModel(readContacts(input, format), input.ids.all());
      case NS2, BONNMOTION, GPX -> new MobilityModel(readMovement(input, format));
    };
  }

  public static LinkTable readLinks(InputFile input, Format format) throws IOException {
    boolean isDot = DotReader.recognises(input.text);
    return input.finish(
        switch (format) {
          case NETJSON, MESHVIEWER -> JsonGraphReader.read(input);
          case GRAPHML -> GraphMlReader.read(input);
          case DOT -> DotReader.read(input);
          case BATADV_VIS -> isDot ? DotReader.read(input) : JsonGraphReader.read(input);
          case OLSRD ->
              isDot
                  ? DotReader.read(input)
                  : JsonInput.recognises(input.text)
                      ? JsonGraphReader.read(input)
                      : EdgeListReader.readOlsrd(input);
          default -> EdgeListReader.read(input);
        });
  }

  public static List<ContactInterval> readContacts(InputFile input, Format format)
      throws IOException {
    return input.finish(ContactReader.read(input, format));
  }

  public static Map<String, Trajectory> readMovement(InputFile input, Format format)
      throws IOException {
    return input.finish(
        switch (format) {
          case GPX -> GpxReader.read(input);
          case NS2 -> Ns2Reader.read(input);
          default -> BonnMotionReader.read(input);
        });
  }
}
