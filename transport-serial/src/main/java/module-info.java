import dev.earshot.serial.SerialProvider;
import dev.earshot.spi.Provider;
import org.jspecify.annotations.NullMarked;

/** KISS frames to a LoRa or packet-radio modem, on a serial port or over TCP. */
@NullMarked
module dev.earshot.serial {
  requires com.fazecast.jSerialComm;
  requires dev.earshot.api;
  requires dev.earshot.toolkit;

  provides Provider with
      SerialProvider;
}
