package org.otolith.cli.study;

import static org.otolith.cli.text.RecordPrinter.significant;

import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.Shape;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import javax.imageio.ImageIO;
import org.apache.commons.lang3.StringUtils;
import org.otolith.cli.plan.Fate;
import org.otolith.cli.plan.Group;
import org.otolith.cli.plan.SiteResult;
import org.otolith.cli.text.SafeText;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Station;

/** A site from above, with a panel for each variant. All panels have one scale, and north is up. */
public final class SiteMap {
    private static final int PANEL_PX = 640;
    private static final int MIN_PANEL_PX = 160;
    private static final int LEFT_PX = 70;
    private static final int TOP_PX = 36;
    private static final int BOTTOM_PX = 48;
    private static final int RIGHT_PX = 30;
    private static final int LEGEND_PX = 96;
    private static final int CELL_PX = 8;
    private static final int MARK_PX = 6;
    private static final int MAX_NAME_LENGTH = 20;
    private static final Color UNKNOWN = new Color(0xD0D0D0);
    private static final Color BEHIND_NAME = new Color(255, 255, 255, 200);
    private static final Font FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 13);

    private final MapKind kind;
    private final Graphics2D canvas;
    private final BufferedImage image;
    private final double metresPerPx;
    private final int heightPx;
    private final double westM;
    private final double topM;

    private SiteMap(MapKind kind, List<SiteResult> results) {
        this.kind = kind;
        List<Place> outline =
                results.stream().flatMap(result -> result.plan().outline()).toList();
        DoubleSummaryStatistics eastM =
                outline.stream().mapToDouble(Place::eastM).summaryStatistics();
        DoubleSummaryStatistics northM =
                outline.stream().mapToDouble(Place::northM).summaryStatistics();
        double tallM = northM.getMax() - northM.getMin();
        int marginPx = 80;
        metresPerPx = Math.max(1, Math.max(eastM.getMax() - eastM.getMin(), tallM)) / (PANEL_PX - marginPx);
        heightPx = Math.max(MIN_PANEL_PX, (int) (tallM / metresPerPx) + marginPx) / CELL_PX * CELL_PX;
        westM = (eastM.getMin() + eastM.getMax() - PANEL_PX * metresPerPx) / 2;
        topM = (northM.getMin() + northM.getMax() + heightPx * metresPerPx) / 2;
        image = new BufferedImage(
                Math.min(2, results.size()) * (LEFT_PX + PANEL_PX + RIGHT_PX),
                (results.size() + 1) / 2 * (TOP_PX + heightPx + BOTTOM_PX) + LEGEND_PX,
                BufferedImage.TYPE_INT_RGB);
        canvas = image.createGraphics();
        canvas.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
        canvas.setFont(FONT);
        canvas.setBackground(Color.WHITE);
        canvas.clearRect(0, 0, image.getWidth(), image.getHeight());
    }

    public static void write(MapKind kind, List<SiteResult> results, Path file) throws IOException {
        System.setProperty("java.awt.headless", "true");
        SiteMap map = new SiteMap(kind, results);
        for (int i = 0; i < results.size(); i++) {
            int left = i % 2 * (LEFT_PX + PANEL_PX + RIGHT_PX) + LEFT_PX;
            int top = i / 2 * (TOP_PX + map.heightPx + BOTTOM_PX) + TOP_PX;
            map.canvas.translate(left, top);
            map.drawPanel(results.get(i));
            map.canvas.translate(-left, -top);
        }
        map.drawLegend(results.stream()
                .mapToInt(result -> new Neighbourhoods(result).size())
                .max()
                .orElseThrow());
        map.canvas.dispose();
        try (OutputStream out = Files.newOutputStream(file)) {
            ImageIO.write(map.image, "png", out);
        }
    }

    private void drawPanel(SiteResult result) {
        Neighbourhoods swimmers = new Neighbourhoods(result);
        for (int x = 0; x < PANEL_PX; x += CELL_PX) {
            for (int y = 0; y < heightPx; y += CELL_PX) {
                Place middle = new Place(
                        westM + (x + CELL_PX / 2.0) * metresPerPx, topM - (y + CELL_PX / 2.0) * metresPerPx, 0);
                canvas.setColor(colourOf(swimmers.around(middle, CELL_PX / 2.0 * metresPerPx)));
                canvas.fillRect(x, y, CELL_PX, CELL_PX);
            }
        }
        drawAxes(SafeText.of(result.plan().name()) + ": " + kind.title.toLowerCase(Locale.ROOT));
        swimmers.all().stream().filter(kind::failed).forEach(fate -> drawCross(x(fate.place()), y(fate.place())));
        String worst = result.worst().map(SiteResult.Worst::name).orElse("");
        for (Group group : result.plan().groups()) {
            for (Group.Member member : group.members()) {
                member.home().ifPresent(home -> {
                    drawNode(x(home), y(home), colourOf(result.of(member).all()));
                    if (member.node().name().equals(worst)) {
                        drawName(worst, home);
                    }
                });
            }
        }
        for (Station hydrophone : result.plan().site().hydrophones()) {
            drawHydrophone(x(hydrophone.place()), y(hydrophone.place()));
            drawName(hydrophone.name(), hydrophone.place());
        }
    }

    private void drawName(String name, Place place) {
        String text = StringUtils.abbreviate(SafeText.of(name), MAX_NAME_LENGTH);
        int widthPx = canvas.getFontMetrics().stringWidth(text) + 4;
        int baseline = (int) y(place) - 2 * MARK_PX - 1;
        canvas.setColor(BEHIND_NAME);
        canvas.fillRect((int) x(place) - widthPx / 2, baseline - 11, widthPx, 15);
        canvas.setColor(Color.BLACK);
        centre(text, x(place), baseline);
    }

    private Color colourOf(List<Fate> fates) {
        return fates.isEmpty() ? UNKNOWN : MapKind.colour(kind.classOf(fates));
    }

    private void drawAxes(String title) {
        canvas.setColor(Color.BLACK);
        canvas.drawRect(0, 0, PANEL_PX, heightPx);
        canvas.setFont(FONT.deriveFont(Font.BOLD, 15));
        canvas.drawString(title, 0, -10);
        canvas.setFont(FONT);
        double leastM = 70 * metresPerPx;
        double decadeM = Math.pow(10, Math.floor(Math.log10(leastM)));
        double stepM = DoubleStream.of(1, 2, 5, 10)
                .map(step -> step * decadeM)
                .filter(step -> step >= leastM)
                .findFirst()
                .orElseThrow();
        for (long i = (long) Math.ceil(westM / stepM); i * stepM <= westM + PANEL_PX * metresPerPx; i++) {
            double x = (i * stepM - westM) / metresPerPx;
            canvas.draw(new Line2D.Double(x, heightPx, x, heightPx + 4));
            centre(significant(i * stepM, 9), x, heightPx + 18);
        }
        for (long i = (long) Math.floor(topM / stepM); i * stepM >= topM - heightPx * metresPerPx; i--) {
            double y = (topM - i * stepM) / metresPerPx;
            String label = significant(i * stepM, 9);
            canvas.draw(new Line2D.Double(-4, y, 0, y));
            canvas.drawString(label, -8f - canvas.getFontMetrics().stringWidth(label), (float) y + 5);
        }
        centre("metres east, and north", PANEL_PX / 2.0, heightPx + 36);
    }

    private void drawLegend(int neighbours) {
        int top = image.getHeight() - LEGEND_PX + 8;
        int x = 12;
        for (int i = 0; i < kind.classes.size(); i++) {
            x = drawSwatch(MapKind.colour(i), kind.classes.get(i), x, top);
        }
        int y = top + 32;
        x = drawSwatch(UNKNOWN, "no messages", 12, y - 7);
        drawHydrophone(x + MARK_PX, y);
        x = label("hydrophone", x, y);
        drawNode(x + MARK_PX, y, Color.WHITE);
        x = label("moored node", x, y);
        drawCross(x + MARK_PX, y);
        label(kind.failure, x, y);
        canvas.drawString(
                "Where nodes swim, each place has the colour of up to %s of their nearest messages."
                        .formatted(neighbours),
                12,
                y + 32);
    }

    /** Returns where the legend's next item starts. */
    private int drawSwatch(Color colour, String text, int x, int top) {
        canvas.setColor(colour);
        canvas.fillRect(x, top, 14, 14);
        canvas.setColor(Color.BLACK);
        canvas.drawRect(x, top, 14, 14);
        return label(text, x, top + 7);
    }

    private int label(String text, int x, int middle) {
        canvas.drawString(text, x + 19, middle + 5);
        return x + 19 + canvas.getFontMetrics().stringWidth(text) + 14;
    }

    private void drawCross(double x, double y) {
        canvas.setColor(Color.BLACK);
        canvas.draw(new Line2D.Double(x - 2.5, y - 2.5, x + 2.5, y + 2.5));
        canvas.draw(new Line2D.Double(x - 2.5, y + 2.5, x + 2.5, y - 2.5));
    }

    private void drawNode(double x, double y, Color colour) {
        Shape circle = new Ellipse2D.Double(x - MARK_PX, y - MARK_PX, 2 * MARK_PX, 2 * MARK_PX);
        canvas.setColor(colour);
        canvas.fill(circle);
        canvas.setColor(Color.BLACK);
        canvas.draw(circle);
    }

    private void drawHydrophone(double x, double y) {
        Path2D triangle = new Path2D.Double();
        triangle.moveTo(x, y - 8);
        triangle.lineTo(x + 7, y + 5);
        triangle.lineTo(x - 7, y + 5);
        triangle.closePath();
        canvas.setColor(new Color(0x004F8C));
        canvas.fill(triangle);
        canvas.setColor(Color.BLACK);
    }

    private void centre(String text, double x, double baseline) {
        canvas.drawString(text, (float) x - canvas.getFontMetrics().stringWidth(text) / 2f, (float) baseline);
    }

    private double x(Place place) {
        return (place.eastM() - westM) / metresPerPx;
    }

    private double y(Place place) {
        return (topM - place.northM()) / metresPerPx;
    }
}
