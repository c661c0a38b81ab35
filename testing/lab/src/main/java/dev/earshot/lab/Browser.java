package dev.earshot.lab;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WindowType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;

/** The Chromium and chromedriver on the PATH, headless, and able to reach loopback alone. */
public final class Browser implements AutoCloseable {
  /** Selenium warns that it lacks DevTools bindings, which are not needed. */
  private static final Logger SELENIUM = Logger.getLogger("org.openqa.selenium");

  private final ChromeDriver driver;

  public Browser() {
    SELENIUM.setLevel(Level.SEVERE);
    ChromeOptions options = new ChromeOptions().setBinary(onPath("chromium"));
    options.addArguments(
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-dev-shm-usage",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    var service = new ChromeDriverService.Builder().usingDriverExecutable(onPath("chromedriver"));
    driver = new ChromeDriver(service.build(), options);
  }

  public Tab open(int port) {
    return open("http://127.0.0.1:" + port + "/");
  }

  public Tab open(String address) {
    Tab tab = new Tab(driver.switchTo().newWindow(WindowType.WINDOW).getWindowHandle());
    tab.resize(1100, 680);
    tab.visit(address);
    return tab;
  }

  @Override
  public void close() {
    driver.quit();
  }

  private static File onPath(String program) {
    return Stream.of(requireNonNull(System.getenv("PATH")).split(File.pathSeparator))
        .map(folder -> new File(folder, program))
        .filter(File::canExecute)
        .findFirst()
        .orElseThrow(() -> new IllegalStateException(program + " is not on the PATH"));
  }

  /** One page, with a keyboard, a mouse and fingers. */
  public final class Tab {
    private final String handle;

    private Tab(String handle) {
      this.handle = handle;
    }

    public void visit(String address) {
      driver.switchTo().window(handle).get(address);
    }

    public void reload() {
      driver.switchTo().window(handle).navigate().refresh();
    }

    public void back() {
      driver.switchTo().window(handle).navigate().back();
    }

    public @Nullable Object evaluate(String script, Object... arguments) {
      driver.switchTo().window(handle);
      return driver.executeScript(script, arguments);
    }

    /** Returns the texts of the elements that match and are shown. */
    public List<String> texts(String selector) {
      String script =
          "return [...document.querySelectorAll(arguments[0])]"
              + ".filter(e => e.checkVisibility()).map(e => e.textContent)";
      return ((List<?>) requireNonNull(evaluate(script, selector)))
          .stream().map(String.class::cast).toList();
    }

    public void awaitTexts(String selector, String... expected) {
      try {
        Await.until(selector, () -> texts(selector).equals(List.of(expected)));
      } catch (AssertionError late) {
        throw new AssertionError(
            selector + ": " + texts(selector) + ", not " + List.of(expected), late);
      }
    }

    public void type(CharSequence... keys) {
      driver.switchTo().window(handle);
      new Actions(driver).sendKeys(keys).perform();
    }

    public void typeWith(Keys modifier, Keys key) {
      driver.switchTo().window(handle);
      new Actions(driver).keyDown(modifier).sendKeys(key).keyUp(modifier).perform();
    }

    /** Presses the key until the focus is on an element that matches and holds the text. */
    public void moveFocus(Keys key, String selector, String text) {
      String script =
          "const e = document.activeElement;"
              + " return e.matches(arguments[0]) && e.textContent.includes(arguments[1])";
      for (int presses = 0; !Objects.equals(evaluate(script, selector, text), true); presses++) {
        if (presses == 30) {
          throw new AssertionError("The keyboard does not reach " + selector + " " + text);
        }
        type(key);
      }
    }

    /** Clicks the first element that matches, so many times in quick succession. */
    public void click(String selector, int times) {
      driver.switchTo().window(handle);
      Actions actions =
          new Actions(driver).moveToElement(driver.findElement(By.cssSelector(selector)));
      for (int i = 0; i < times; i++) {
        actions.click().pause(50);
      }
      actions.perform();
    }

    /** Presses the mouse at one point of the window, and lets go at another or the same. */
    public void drag(int x, int y, int toX, int toY) {
      driver.switchTo().window(handle);
      new Actions(driver)
          .moveToLocation(x, y)
          .clickAndHold()
          .moveToLocation(toX, toY)
          .release()
          .perform();
    }

    /** Turns the wheel one notch away from the user, with Ctrl held. */
    public void zoomByWheel(int x, int y) {
      command(
          "Input.dispatchMouseEvent",
          Map.of(
              "type", "mouseWheel", "x", x, "y", y, "deltaX", 0, "deltaY", -100, "modifiers", 2));
    }

    public void tap(int x, int y) {
      touch("touchStart", y, x);
      touch("touchEnd", y);
    }

    /** Puts two fingers so far to each side of a point, and moves them to the other distance. */
    public void pinch(int x, int y, int from, int to) {
      touch("touchStart", y, x - from, x + from);
      for (int reach : new int[] {(from + to) / 2, to}) {
        touch("touchMove", y, x - reach, x + reach);
      }
      touch("touchEnd", y);
    }

    private void touch(String type, int y, int... xs) {
      var points =
          IntStream.range(0, xs.length).mapToObj(i -> Map.of("id", i, "x", xs[i], "y", y)).toList();
      command("Input.dispatchTouchEvent", Map.of("type", type, "touchPoints", points));
    }

    private void command(String name, Map<String, Object> arguments) {
      driver.switchTo().window(handle);
      driver.executeCdpCommand(name, arguments);
    }

    public void resize(int width, int height) {
      command(
          "Emulation.setDeviceMetricsOverride",
          Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    /** Leaves a picture in target/screenshots, to be looked at. */
    public void photograph(String name) throws IOException {
      driver.switchTo().window(handle);
      Path folder = Files.createDirectories(Path.of("target", "screenshots"));
      Files.write(folder.resolve(name + ".png"), driver.getScreenshotAs(OutputType.BYTES));
    }
  }
}
