package dev.earshot.sim;

import dev.earshot.sim.model.ContactInterval;
import dev.earshot.sim.model.ContactModel;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.trace.ContactReader;
import dev.earshot.sim.trace.Format;
import dev.earshot.sim.trace.TraceFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** Who could hear whom, and when, as a file has it. */
public final class ContactTrace {
  private final List<String> nodes;
  private final List<ContactInterval> intervals;
  private final List<Contact> contacts;
  private final List<String> warnings;

  private ContactTrace(List<ContactInterval> intervals, InputFile source) {
    this.nodes = source.ids.all();
    this.intervals = intervals;
    this.contacts = intervals.stream().map(Contact::new).toList();
    this.warnings = source.warnings();
  }

  /**
   * Reads a trace, gzipped or not, and tells its format by its content.
   *
   * <ul>
   *   <li>SocioPatterns, {@code t i j}: a contact during the 20 s before {@code t}. Further columns
   *       are left out. Where the times show slower scans, a row lasts for one of those.
   *   <li>The ONE, {@code t CONN a b up} or {@code down}. Its other events are left out, and a
   *       contact that never goes down lasts to the last of these rows.
   * </ul>
   *
   * <p>Times are seconds, in the first column unless headings put {@code t} or {@code time} in
   * another. Rows may come in any order. Contacts of one pair that touch or overlap become one.
   *
   * @throws IOException with the file, the line and the cause, if it cannot be read or holds more
   *     than 64 MiB of text or 10,000 nodes
   */
  public static ContactTrace read(Path file) throws IOException {
    InputFile source = new InputFile(file);
    Format format = ContactReader.hasEvents(source.table()) ? Format.ONE : Format.SOCIOPATTERNS;
    return new ContactTrace(TraceFiles.readContacts(source, format), source);
  }

  /** Returns the ids, in the order of the file. */
  public List<String> nodes() {
    return nodes;
  }

  /** Returns the contacts by their start. The first starts at zero. */
  public List<Contact> contacts() {
    return contacts;
  }

  /** Returns the time at which the last contact ends. */
  public Duration duration() {
    return ContactModel.lastEnd(intervals);
  }

  /** Returns what in the file was left out, each with its line and cause. */
  public List<String> warnings() {
    return warnings;
  }

  /** Replays it from now on, with links that lose nothing. The caller starts the nodes. */
  public void applyTo(Simulation simulation) {
    ContactModel.replay(intervals, simulation.network(), 1);
  }
}
