package dev.earshot.mail.store;

import dev.earshot.spi.Context;
import dev.earshot.spi.Folder;
import dev.earshot.spi.MailProtocol;
import dev.earshot.spi.Text;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Takes work from the protocol thread to the folder, in order. Without a folder all succeeds. */
public final class Disk {
  /** Past this much waiting work, a node takes nothing more from others. */
  private static final int MAX_BACKLOG = 1_024;

  @FunctionalInterface
  interface Work {
    void run(Folder folder) throws IOException;
  }

  /** Learns on the protocol thread how some work has ended. */
  @FunctionalInterface
  public interface Outcome {
    Outcome IGNORED = failure -> {};

    /** Takes a sentence with the cause, or null after a success. */
    void onEnd(@Nullable String failure);
  }

  private final Context context;
  private final MailProtocol.Node node;
  private final MailMeters meters;
  private final @Nullable Folder folder;
  private int backlog;

  Disk(Context context, MailProtocol.Node node, MailMeters meters) {
    this.context = context;
    this.node = node;
    this.meters = meters;
    folder = node.folder().orElse(null);
  }

  boolean hasFolder() {
    return folder != null;
  }

  boolean isBehind() {
    return backlog >= MAX_BACKLOG;
  }

  /** Queues the work. The outcome never comes within this call. */
  void submit(Work work, Outcome outcome) {
    if (folder == null) {
      context.after(0, () -> outcome.onEnd(null));
      return;
    }
    backlog++;
    node.onDiskThread(
        () -> {
          String failure = attempt(work);
          node.onProtocolThread(
              () -> {
                backlog--;
                outcome.onEnd(failure);
              });
        });
  }

  /** Does the work on the caller's thread, and returns the cause if it fails. */
  @Nullable String attempt(Work work) {
    try {
      if (folder != null) {
        work.run(folder);
      }
      return null;
    } catch (IOException | RuntimeException e) {
      String failure = "%s cannot be written: %s.".formatted(name(), Text.escape(e.toString()));
      meters.diskErrors.increment();
      context.warnOnce("write", failure + " No mail is taken or delivered while that lasts.");
      return failure;
    }
  }

  /** Reports a file that cannot be used, once for each kind of file. */
  void warnOfDamage(String kind, String file, String consequence) {
    meters.diskErrors.increment();
    context.warnOnce(kind, "%s has a damaged file, %s. %s".formatted(name(), file, consequence));
  }

  String name() {
    return "The mail.folder " + Text.quote(String.valueOf(folder));
  }
}
