package dev.earshot.samples.chat;

import dev.earshot.Earshot;
import dev.earshot.sim.Simulation;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Chats on simulated nodes, each with a terminal and real files. */
final class Party implements AutoCloseable {
  record Guest(Earshot node, Store store, Chat chat, Terminal terminal, StringWriter screen) {
    void send(String to, String text) {
      chat.send(to, UUID.randomUUID(), text);
    }

    /** Returns a conversation as "STATE text". */
    List<String> with(String conversation) {
      return chat.entries().stream()
          .filter(entry -> entry.conversation().equals(conversation))
          .map(entry -> entry.state() + " " + entry.text())
          .toList();
    }

    /** Returns what the terminal answers. */
    String type(String line) {
      screen.getBuffer().setLength(0);
      terminal.obey(chat, line);
      return screen.toString();
    }
  }

  final Simulation sim;

  private final Path data;
  private final Map<String, Guest> guests = new HashMap<>();

  Party(Path data, long seed) {
    this.data = data;
    sim = Simulation.seeded(seed);
    sim.scheduler()
        .every(Duration.ofSeconds(2), () -> guests.values().forEach(g -> g.chat.retry()));
  }

  Guest join(String name) throws IOException {
    Store store = new Store(data.resolve(home(name)), "test", name);
    Earshot.Builder builder = Earshot.builder("test").id(name);
    Identity.give(builder, store, Map.of());
    Earshot node = sim.start(builder.set("mail.folder", store.mailFolder().toString()));
    StringWriter screen = new StringWriter();
    Terminal terminal = new Terminal(new PrintWriter(screen));
    Chat chat = new Chat(node, store, sim::now, terminal);
    guests.put(name, new Guest(node, store, chat, terminal, screen));
    return guests.get(name);
  }

  void crash(String name) throws IOException {
    sim.crash(name);
    guests.remove(name).store.close();
  }

  /** Stands for a new device. */
  void loseFolderOf(String name) throws IOException {
    Files.move(data.resolve(home(name)), data.resolve(UUID.randomUUID().toString()));
  }

  void pass(int seconds) {
    sim.run(Duration.ofSeconds(seconds));
  }

  Path folderOf(String name) throws IOException {
    try (var folders = Files.list(data.resolve(home(name)))) {
      return folders.findAny().orElseThrow();
    }
  }

  /** Makes every write fail, until the result is deleted. */
  Path breakDiskOf(String name) throws IOException {
    return Files.createDirectory(folderOf(name).resolve("draft"));
  }

  @Override
  public void close() throws IOException {
    for (Guest guest : guests.values()) {
      guest.node.close();
      guest.store.close();
    }
  }

  private static String home(String name) {
    return Integer.toHexString(name.hashCode());
  }
}
