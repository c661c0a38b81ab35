package dev.earshot.core.service;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.spi.RouteProtocol;
import java.lang.reflect.Method;
import org.junit.jupiter.api.Test;

class SharedRouteTest {
  /** A default method that it did not pass on would compile, and never reach the provider. */
  @Test
  void passesOnEveryCallOfARouteProvider() throws NoSuchMethodException {
    for (Method call : RouteProtocol.class.getDeclaredMethods()) {
      Method own = SharedRoute.class.getMethod(call.getName(), call.getParameterTypes());
      assertThat(own.getDeclaringClass()).as(call.getName()).isEqualTo(SharedRoute.class);
    }
  }
}
