package org.otolith.it.browser;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.logging.Level;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.otolith.cli.support.Processes;

/** Headless Chromium from the PATH. Its screenshots go to target/screenshots, for a person to look at. */
final class Browser implements AutoCloseable {
    static final String MARKUP = "<img src=x onerror=alert(1)>";

    private static final Duration PATIENCE = Duration.ofSeconds(60);

    /** Collects the texts that a chart draws over its canvas's left or right edge. */
    private static final String WATCH_LABELS = """
            if (!window.cutLabels) {
              const {fillText} = CanvasRenderingContext2D.prototype;
              CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
                const {actualBoundingBoxLeft: left, actualBoundingBoxRight: right} = this.measureText(text);
                const ends = [x - left, x + right].map((end) => this.getTransform().transformPoint({x: end, y}).x);
                if (this.canvas.closest('.uplot') && ends.some((end) => end < -1 || end > this.canvas.width + 1)) {
                  cutLabels.push(text);
                }
                fillText.call(this, text, x, y);
              };
            }
            window.cutLabels = [];""";

    private final ChromeDriver driver;

    Browser() throws InterruptedException {
        Processes.needs("chromium", "chromium", "--version");
        Processes.needs("chromedriver", "chromedriver", "--version");
        ChromeOptions options = new ChromeOptions()
                .setBinary(onPath("chromium"))
                .addArguments("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync")
                .addArguments(
                        "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage")
                .addArguments("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL"));
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(onPath("chromedriver"))
                        .build(),
                options);
        resize(1280, 800);
    }

    private static File onPath(String name) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> new File(folder, name))
                .filter(File::canExecute)
                .findFirst()
                .orElseThrow();
    }

    void open(String url) {
        driver.get(url);
    }

    /** Goes to another fragment as a link does, and waits until the page has heard of it. */
    void follow(String fragment) {
        driver.executeAsyncScript(
                "addEventListener('hashchange', () => arguments[1](), {once: true}); location.hash = arguments[0]",
                fragment);
    }

    /** Loads the page anew, once its address holds these signs and is up to date. */
    void reloadAt(String signs) {
        // The page's own timer for a pending write was set before this one, and is no longer.
        driver.executeAsyncScript("setTimeout(arguments[0], 350)");
        assertThat(driver.getCurrentUrl()).contains(signs);
        driver.navigate().refresh();
    }

    /** While they are held, the page's requests get no answer, as from a slow server. */
    void holdRequests(boolean held) {
        driver.executeCdpCommand(held ? "Fetch.enable" : "Fetch.disable", Map.of());
    }

    WebElement find(String selector) {
        return driver.findElement(By.cssSelector(selector));
    }

    /** Clicks at a share of an element's width and height. */
    void click(String selector, double across, double down) {
        WebElement target = find(selector);
        run("document.querySelector(arguments[0]).scrollIntoView({block: 'center'})", selector);
        new Actions(driver)
                .moveToElement(target, (int) ((across - 0.5) * target.getSize().width), (int)
                        ((down - 0.5) * target.getSize().height))
                .click()
                .perform();
    }

    /** Drags the mouse between two shares of an element's width. */
    void drag(String selector, double from, double to) {
        WebElement target = find(selector);
        int width = target.getSize().width;
        run("arguments[0].scrollIntoView({block: 'center'})", target);
        new Actions(driver)
                .moveToElement(target, (int) ((from - 0.5) * width), 0)
                .clickAndHold()
                .moveByOffset((int) ((to - from) * width), 0)
                .release()
                .perform();
    }

    /** For gestures with the mouse. */
    Actions actions() {
        return new Actions(driver);
    }

    /** Puts fingers down, moves them and lifts them. Each step has the x and y of each finger, in the window. */
    void touch(List<List<Double>> steps) {
        for (int step = 0; step <= steps.size(); step++) {
            List<Double> pixels = step < steps.size() ? steps.get(step) : List.of();
            List<Map<String, Object>> fingers = IntStream.range(0, pixels.size() / 2)
                    .mapToObj(n -> Map.<String, Object>of("id", n, "x", pixels.get(2 * n), "y", pixels.get(2 * n + 1)))
                    .toList();
            String type = step == 0 ? "touchStart" : fingers.isEmpty() ? "touchEnd" : "touchMove";
            driver.executeCdpCommand("Input.dispatchTouchEvent", Map.of("type", type, "touchPoints", fingers));
        }
    }

    Object run(String script, Object... arguments) {
        return driver.executeScript(script, arguments);
    }

    /** The visible text of each match, read in one go, since a live page changes between two calls. */
    List<String> texts(String selector) {
        List<?> texts = (List<?>) run(
                "return [...document.querySelectorAll(arguments[0])]"
                        + ".filter(e => e.checkVisibility({visibilityProperty: true})).map(e => e.innerText)",
                selector);
        return texts.stream().map(String::valueOf).toList();
    }

    List<String> await(String selector, Predicate<List<String>> condition) throws InterruptedException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        List<String> texts = texts(selector);
        for (; !condition.test(texts); texts = texts(selector)) {
            assertThat(System.nanoTime() - deadline)
                    .as("%s is still %s; log: %s", selector, texts, System.nanoTime() - deadline < 0 ? "" : errors())
                    .isNegative();
            Thread.sleep(100);
        }
        return texts;
    }

    List<String> await(String selector, String words) throws InterruptedException {
        return await(selector, texts -> texts.stream().anyMatch(text -> text.contains(words)));
    }

    /** How many of a chart's pixels have about this colour. */
    long pixels(String chart, int rgb) {
        return (Long) run("""
                const canvas = document.querySelector(arguments[0] + ' canvas');
                const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
                copy.drawImage(canvas, 0, 0);
                const data = copy.getImageData(0, 0, canvas.width, canvas.height).data;
                let found = 0;
                for (let i = 0; i < data.length; i += 4) {
                  found += [16, 8, 0].every((bit, n) => Math.abs(data[i + n] - (arguments[1] >> bit & 255)) < 12);
                }
                return found;""", chart, rgb);
    }

    /** The left, right, top and bottom of what has this colour in a chart, as shares of its plot. */
    double[] extentOf(String chart, int rgb) {
        List<?> shares = (List<?>) run("""
                const canvas = document.querySelector(arguments[0] + ' canvas');
                const {offsetLeft, offsetTop, clientWidth, clientHeight} = canvas.parentNode.querySelector('.u-over');
                const {data} = canvas.getContext('2d').getImageData(offsetLeft, offsetTop, clientWidth, clientHeight);
                const [xs, ys] = [[], []];
                for (let i = 0; i < data.length / 4; i++) {
                  if ([16, 8, 0].every((bit, n) => data[4 * i + n] === (arguments[1] >> bit & 255))) {
                    xs.push((i % clientWidth) / clientWidth);
                    ys.push(Math.floor(i / clientWidth) / clientHeight);
                  }
                }
                const ends = (all) => [Math.min(...all), Math.max(...all)];
                return xs.length ? [xs, ys].flatMap(ends) : [];""", chart, rgb);
        return shares.stream()
                .mapToDouble(share -> ((Number) share).doubleValue())
                .toArray();
    }

    /** The errors and warnings since the last call. */
    List<String> errors() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .filter(entry -> entry.getLevel().intValue() >= Level.WARNING.intValue())
                .map(LogEntry::getMessage)
                .toList();
    }

    /** Takes the page on two phones and on a laptop, and sees that it fits each, with no chart's label cut off. */
    void photograph(String name) throws IOException {
        Path folder = Files.createDirectories(Path.of("target/screenshots"));
        run(WATCH_LABELS);
        for (int width : List.of(320, 390, 1280)) {
            resize(width, 500);
            awaitDrawing();
            assertThat(run("return document.documentElement.scrollWidth - document.documentElement.clientWidth"))
                    .as("%s scrolls sideways at %s", name, width)
                    .isEqualTo(0L);
            assertThat((List<?>) run("return cutLabels.splice(0)"))
                    .as("%s at %s", name, width)
                    .isEmpty();
            resize(width, (Long) run("return document.documentElement.scrollHeight"));
            awaitDrawing();
            Files.write(folder.resolve(name + "-" + width + ".png"), driver.getScreenshotAs(OutputType.BYTES));
        }
    }

    /** A chart hears of its new size in one frame, and draws in the next. */
    private void awaitDrawing() {
        driver.executeAsyncScript("""
                const after = (frames) => frames ? requestAnimationFrame(() => after(frames - 1)) : arguments[0]();
                after(3);""");
    }

    void resize(int width, long height) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    @Override
    public void close() {
        driver.quit();
    }
}
