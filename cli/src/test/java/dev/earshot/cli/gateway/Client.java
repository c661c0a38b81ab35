package dev.earshot.cli.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.Earshot;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** A program on the pipes of a gateway. It reads only when asked, and writes ' for ". */
final class Client {
  final Gateway gateway;
  final OutputStream input;
  final BufferedReader output;
  final Thread serving;

  /** What was read while something else was awaited. */
  final List<Map<?, ?>> passed = new ArrayList<>();

  Client(Earshot node) throws IOException {
    Pipe in = Pipe.open();
    Pipe out = Pipe.open();
    input = Channels.newOutputStream(in.sink());
    output = new BufferedReader(Channels.newReader(out.source(), UTF_8));
    gateway = new Gateway(node, Channels.newOutputStream(out.sink()));
    serving = new Thread(() -> gateway.serve(Channels.newInputStream(in.source())));
    serving.start();
  }

  void write(String line) throws IOException {
    input.write((line.replace('\'', '"') + "\n").getBytes(UTF_8));
  }

  void start(String method, String params) throws IOException {
    write(
        "{'jsonrpc':'2.0','id':'%1$s','method':'%1$s','params':{%2$s}}".formatted(method, params));
  }

  Map<?, ?> call(String method, String params) throws IOException {
    start(method, params);
    return answerTo(method);
  }

  Map<?, ?> answerTo(String method) throws IOException {
    return await(message -> method.equals(message.get("id")));
  }

  Map<?, ?> await(Predicate<Map<?, ?>> wanted) throws IOException {
    for (int i = 0; ; i++) {
      if (i == passed.size()) {
        passed.add((Map<?, ?>) Input.parse(output.readLine().getBytes(UTF_8)));
      }
      if (wanted.test(passed.get(i))) {
        return passed.remove(i);
      }
    }
  }
}
