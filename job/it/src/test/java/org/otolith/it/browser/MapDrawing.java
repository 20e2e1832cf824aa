package org.otolith.it.browser;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.util.List;

/**
 * What the map's canvas is told to draw in one frame, in CSS pixels.
 *
 * @param left of the canvas in the window, as is {@code top}
 * @param lines the lengths of the straight pieces of the tracks
 * @param scaleBarPx the length of the scale bar
 */
record MapDrawing(
        double left, double top, List<String> texts, List<Circle> circles, List<Double> lines, double scaleBarPx) {
    private static final double HYDROPHONE_RADIUS = 7;

    /** Listens to the canvas while the filter's handler draws the map again, with nothing changed. */
    private static final String RECORD = """
            const canvas = document.getElementById('map-canvas');
            const ctx = canvas.getContext('2d');
            const drawn = {texts: [], circles: [], lines: []};
            let pen;
            const spies = {
              fillText: (text) => drawn.texts.push(text),
              arc: (x, y, radius) => drawn.circles.push({x, y, radius}),
              strokeRect: (x, y, width) => drawn.scaleBarPx = width,
              beginPath: () => pen = null,
              moveTo: (x, y) => pen = [x, y],
              lineTo: (x, y) => {
                if (pen && ctx.lineWidth === 2) {
                  drawn.lines.push(Math.hypot(x - pen[0], y - pen[1]));
                }
                pen = [x, y];
              },
              fill: () => drawn.lines.length = stroked,
              stroke: () => stroked = drawn.lines.length,
            };
            let stroked = 0;
            for (const [name, spy] of Object.entries(spies)) {
              ctx[name] = (...values) => {
                spy(...values);
                CanvasRenderingContext2D.prototype[name].apply(ctx, values);
              };
            }
            document.getElementById('map-filter').oninput();
            Object.keys(spies).forEach((name) => delete ctx[name]);
            const {left, top} = canvas.getBoundingClientRect();
            return JSON.stringify({...drawn, left, top});""";

    record Circle(double x, double y, double radius) {}

    /** After the next frame, so that a gesture has arrived. */
    static MapDrawing of(Browser browser) throws JsonProcessingException {
        browser.run("return new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))");
        return new JsonMapper().readValue((String) browser.run(RECORD), MapDrawing.class);
    }

    /** Those in view, in the site's order. */
    List<Circle> hydrophones() {
        return circles.stream().filter(each -> each.radius == HYDROPHONE_RADIUS).toList();
    }

    /** By the scale bar. */
    double pixelsPerM() {
        String label = texts.stream()
                .filter(text -> text.matches("[\\d.]+ m"))
                .findFirst()
                .orElseThrow();
        return scaleBarPx / Double.parseDouble(label.replace(" m", ""));
    }
}
