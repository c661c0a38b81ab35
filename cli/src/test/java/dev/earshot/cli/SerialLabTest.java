package dev.earshot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.earshot.lab.Await;
import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;

/** Three chats in a row, on a paced and noisy line. {@code -Dline.rate} gives it another rate. */
@Tag("lab")
@Execution(CONCURRENT)
class SerialLabTest {
  private static final long RATE = Long.getLong("line.rate", 38_400);

  @TempDir Path folder;

  private record Chat(Launched program, OutputStream keyboard) {
    void type(String line) throws IOException {
      keyboard.write((line + "\n").getBytes(UTF_8));
    }

    void await(String text) {
      awaitIn(program.out, text);
    }
  }

  @Test
  void theChatWorksAndSurvivesItsPortBeingTakenAway() throws IOException {
    try (PtyLine line = new PtyLine(folder, RATE);
        Lab lab = new Lab()) {
      Host host = lab.host("desk");
      Chat alice = chat(host, "alice", line.plugIn(0));
      Chat bob = chat(host, "bob", line.plugIn(1));
      Chat carol = chat(host, "carol", line.plugIn(2));
      alice.await("carol is here");
      carol.await("alice is here");

      alice.type("to the room");
      bob.await("<alice> to the room");
      carol.await("<alice> to the room");

      line.unplug(2);
      awaitIn(carol.program.err, "is lost");
      carol.type("/msg alice typed without a port");
      line.plugIn(2);

      alice.await("<carol to you> typed without a port");
      assertThat(alice.program.err).noneMatch(text -> text.contains("is lost"));
    }
  }

  /** Each has a folder of its own for jSerialComm's library, which they would unpack at once. */
  private Chat chat(Host host, String id, Path port) throws IOException {
    Path home = Files.createDirectory(folder.resolve(id));
    Path keyboard = home.resolve("keyboard");
    host.run("mkfifo " + keyboard);
    Launched program =
        new Launched(
            host,
            "chat --terminal --id %s --data %s --set transport=serial --set serial.port=%s --set link.rate=%d < %s"
                .formatted(id, home, port, RATE, keyboard),
            Map.of("JAVA_TOOL_OPTIONS", "-Djava.io.tmpdir=" + home));
    return new Chat(program, new FileOutputStream(keyboard.toFile()));
  }

  private static void awaitIn(List<String> lines, String text) {
    try {
      Await.until(text, () -> lines.stream().anyMatch(line -> line.contains(text)));
    } catch (AssertionError late) {
      throw new AssertionError(late.getMessage() + ", in " + lines, late);
    }
  }
}
