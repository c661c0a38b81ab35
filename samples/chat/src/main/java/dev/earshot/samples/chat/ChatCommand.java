package dev.earshot.samples.chat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Starts a node and a chat, and puts a web page or a terminal in front of them. */
@Command(
    name = "chat",
    description = "Sample: a messenger with no server, in the browser or the terminal.",
    sortOptions = false,
    footer = {
      "%nExamples:",
      "  earshot chat --id alice",
      "  earshot chat --id bob --port 8766     a second person on this machine",
      "  earshot chat --id carol --terminal"
    })
public final class ChatCommand implements Callable<Integer> {
  private static final int LINGER_SECONDS = 5;

  @SuppressWarnings("NullAway.Init")
  @Spec
  private CommandSpec spec;

  @Option(names = "--id", paramLabel = "NAME", description = "Your name (default: user@host).")
  private @Nullable String id;

  @Option(
      names = "--network",
      paramLabel = "NAME",
      description = "The network to join (default: ${DEFAULT-VALUE}).")
  private String network = "earshot";

  @Option(names = "--set", paramLabel = "KEY=VALUE", description = "A setting of the node.")
  private Map<String, String> settings = new LinkedHashMap<>();

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The page's port on 127.0.0.1, or 0 for any (default: ${DEFAULT-VALUE}).")
  private int port = 8765;

  @Option(names = "--terminal", description = "Chat here, and serve no page.")
  private boolean inTerminal;

  @Option(
      names = "--data",
      paramLabel = "FOLDER",
      description = "Where messages are kept (default: ~/.earshot/chat).")
  private Path data = Path.of(System.getProperty("user.home"), ".earshot", "chat");

  private ChatCommand() {}

  /** Runs the sample without the {@code earshot} command. */
  public static void main(String[] args) {
    CommandLine command = new CommandLine(new ChatCommand()).setExpandAtFiles(false);
    command.getCommandSpec().mixinStandardHelpOptions(true);
    command.setOut(new PrintWriter(System.out, true, UTF_8));
    command.setExecutionExceptionHandler(
        (failure, failed, parsed) -> {
          Throwable cause = failure instanceof ExecutionException ? failure.getCause() : failure;
          failed
              .getErr()
              .println(Terminal.plain("chat: " + (cause == null ? failure : cause).getMessage()));
          return 1;
        });
    System.exit(command.execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException, ExecutionException {
    if (port < 0 || port > 65_535) {
      throw new IllegalArgumentException("--port runs from 0 to 65535, not " + port + ".");
    }
    String name = NodeId.of(id != null ? id : userAtHost()).value();
    ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor();
    Earshot.Builder builder = Earshot.builder(network).id(name).listenerExecutor(thread);
    settings.forEach(builder::set);
    Terminal terminal = new Terminal(spec.commandLine().getOut());
    try (Store store = new Store(data, network, name)) {
      Identity.give(builder, store, settings);
      if (!settings.containsKey("mail.folder")) {
        builder.set("mail.folder", store.mailFolder().toString());
      }
      if (inTerminal) {
        chatInTerminal(builder, store, thread, terminal);
      } else {
        chatInBrowser(builder, store, thread, terminal);
      }
    } finally {
      thread.shutdown();
    }
    return 0;
  }

  private void chatInBrowser(
      Earshot.Builder builder, Store store, ScheduledExecutorService thread, Terminal terminal)
      throws IOException, InterruptedException, ExecutionException {
    var noFileCache = new FileSystemOptions().setClassPathResolvingEnabled(false);
    Vertx vertx = Vertx.vertx(new VertxOptions().setFileSystemOptions(noFileCache));
    try {
      WebServer web = new WebServer(vertx, port, thread, network);
      try (Earshot node = builder.with(Vertx.class, vertx).start()) {
        web.serve(open(node, store, thread, web));
        vertx.setPeriodic(2_000, timer -> web.refresh()); // encounters come without an event
        terminal.say("You are " + node.id() + " on the network " + network + ". Ctrl-C leaves.");
        terminal.say("Open http://127.0.0.1:" + web.port() + "/");
        new CountDownLatch(1).await();
      }
    } finally {
      vertx.close();
    }
  }

  private void chatInTerminal(
      Earshot.Builder builder, Store store, ScheduledExecutorService thread, Terminal terminal)
      throws IOException, InterruptedException, ExecutionException {
    try (Earshot node = builder.start()) {
      Chat chat = open(node, store, thread, terminal);
      terminal.say("You are " + node.id() + " on the network " + network + ". Type, or see /help.");
      node.whenReady().get();
      BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
      while (true) {
        String line = Terminal.readLine(in);
        if (line == null || !thread.submit(() -> terminal.obey(chat, line)).get()) {
          break;
        }
      }
      for (int i = 0; i < LINGER_SECONDS * 10 && thread.submit(chat::isSending).get(); i++) {
        Thread.sleep(100);
      }
      if (thread.submit(() -> chat.entries().stream().anyMatch(Entry::isPending)).get()) {
        terminal.say("* Some messages still wait. They go out when you chat again.");
      }
    }
  }

  private static Chat open(
      Earshot node, Store store, ScheduledExecutorService thread, Chat.Listener listener)
      throws InterruptedException, ExecutionException {
    Runtime.getRuntime().addShutdownHook(new Thread(node::close)); // say goodbye on Ctrl-C
    Chat chat = thread.submit(() -> new Chat(node, store, InstantSource.system(), listener)).get();
    var unused = thread.scheduleWithFixedDelay(chat::retry, 0, 2, SECONDS);
    return chat;
  }

  /** Unlike Earshot's default id it stays the same, so that waiting messages find their reader. */
  private static String userAtHost() {
    String user = System.getProperty("user.name");
    try {
      return user + "@" + InetAddress.getLocalHost().getHostName().replaceFirst("\\..*", "");
    } catch (UnknownHostException e) {
      return user;
    }
  }
}
