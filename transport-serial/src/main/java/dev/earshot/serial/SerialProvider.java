package dev.earshot.serial;

import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import dev.earshot.spi.Transport;
import dev.earshot.toolkit.radio.AirBudget;
import dev.earshot.toolkit.radio.LoRa;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Provides the transport named {@code serial}. */
public final class SerialProvider implements Provider<Transport> {
  private static final String TCP = "tcp:";
  private static final int MAX_TCP_PORT = 65_535;

  /** A byte on the line has a start bit and a stop bit. */
  private static final int BAUDS_PER_BYTE = 10;

  private static final Setting<String> PORT = Setting.of("serial.port", "", SerialProvider::port);
  private static final Setting<Integer> BAUD =
      Setting.integer("serial.baud", 115_200, 300, 4_000_000);
  private static final Setting<Optional<LoRa>> LORA =
      Setting.of("serial.lora", "none", SerialProvider::lora);
  private static final Setting<Integer> MAX_DATAGRAM =
      Setting.integer(
          "serial.max-datagram", LoRa.MAX_PACKET, Limits.MIN_DATAGRAM_BYTES, Limits.DATAGRAM_BYTES);

  /** The node's own setting. Only a radio has a duty, so the line is then no plain cable. */
  private static final Setting<Double> DUTY = Setting.of("link.duty", "none", SerialProvider::duty);

  /** Creates the provider, as {@link java.util.ServiceLoader} does. */
  public SerialProvider() {}

  @Override
  public Class<Transport> kind() {
    return Transport.class;
  }

  @Override
  public String name() {
    return "serial";
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(PORT, BAUD, LORA, MAX_DATAGRAM);
  }

  @Override
  public Transport create(Context context) {
    String name = context.get(PORT);
    int baud = context.get(BAUD);
    int maxDatagram = context.get(MAX_DATAGRAM);
    LoRa lora = context.get(LORA).orElse(null);
    if (name.isEmpty()) {
      throw new IllegalArgumentException(
          "The transport serial needs serial.port, such as /dev/ttyUSB0, COM3 or tcp://localhost:8001.");
    }
    if (lora != null && maxDatagram > LoRa.MAX_PACKET) {
      throw new IllegalArgumentException(
          "With serial.lora, serial.max-datagram is %d at most.".formatted(LoRa.MAX_PACKET));
    }
    URI tcp = tcpAddress(name);
    Connection.Opener opener =
        tcp == null
            ? () -> new PortConnection(name, baud)
            : () -> new TcpConnection(tcp.getHost(), tcp.getPort());
    long rate = context.statedBitsPerSecond();
    if (rate == 0 && lora != null) {
      rate = lora.bitsPerSecond();
    } else if (rate == 0 && context.get(DUTY) < 1) {
      throw new IllegalArgumentException(
          "A duty cannot be kept without the radio's rate. Set serial.lora or link.rate.");
    } else if (rate == 0 && tcp == null) {
      rate = (long) baud * Byte.SIZE / BAUDS_PER_BYTE;
    }
    return new SerialTransport(
        new Modem(context, name, opener, maxDatagram), maxDatagram, rate, lora);
  }

  private static String port(String text) {
    var unused = tcpAddress(text);
    return text;
  }

  private static @Nullable URI tcpAddress(String text) {
    if (!text.regionMatches(true, 0, TCP, 0, TCP.length())) {
      return null;
    }
    String expected = "expected a port such as /dev/ttyUSB0 or COM3, or tcp://HOST:PORT";
    try {
      URI uri = new URI(text);
      if (uri.getHost() == null || uri.getPort() < 1 || uri.getPort() > MAX_TCP_PORT) {
        throw new IllegalArgumentException(expected);
      }
      return uri;
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException(expected, e);
    }
  }

  private static double duty(String text) {
    return text.equalsIgnoreCase("none") ? 1 : AirBudget.parseDuty(text);
  }

  private static Optional<LoRa> lora(String text) {
    try {
      return text.equalsIgnoreCase("none") ? Optional.empty() : Optional.of(LoRa.named(text));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "expected none, one of %s, or a modulation from SF7BW7.8CR5 to SF12BW500CR8"
              .formatted(String.join(", ", LoRa.presetNames())),
          e);
    }
  }
}
