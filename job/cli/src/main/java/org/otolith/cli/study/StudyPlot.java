package org.otolith.cli.study;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.font.FontRenderContext;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYChartBuilder;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.Styler;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.lines.SeriesLines;
import org.knowm.xchart.style.markers.Marker;
import org.knowm.xchart.style.markers.SeriesMarkers;
import org.otolith.sim.evaluate.CaseResult;
import org.otolith.sim.evaluate.StudyKind;

/** A study as a picture, with a series for each column and a bar for each interval. */
public final class StudyPlot {
    /** Okabe and Ito's colours, which the colour-blind can tell apart. The markers differ too. */
    private static final List<Color> COLOURS = Stream.of(0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9)
            .map(Color::new)
            .toList();

    private static final List<Marker> MARKERS =
            List.of(SeriesMarkers.CIRCLE, SeriesMarkers.SQUARE, SeriesMarkers.DIAMOND, SeriesMarkers.TRIANGLE_UP);

    /** A logarithmic axis has no zero, so rates are drawn no lower than this many per cent. */
    private static final double FLOOR_PERCENT = 0.01;

    private final StudyKind study;
    private final List<String> rows;
    private final boolean numeric;
    private final XYChart chart;

    private StudyPlot(StudyKind study, List<CaseResult> results) {
        this.study = study;
        rows = results.stream().map(m -> m.studyCase().row()).distinct().toList();
        numeric = results.get(0).studyCase().x().isPresent();
        chart = new XYChartBuilder()
                .width(numeric ? 800 : 1000)
                .height(numeric ? 480 : 600)
                .yAxisTitle(Estimate.label(study))
                .xAxisTitle(
                        switch (study) {
                            case LOAD -> "Offered load (packets in a packet's length)";
                            case SNR -> "Es/N0 (dB)";
                            case RANGE -> "Distance (m)";
                            case ARRAY -> "Hydrophones";
                            case SCENARIOS, ITERATIONS, EQUALIZERS, MESSAGES, SITE -> "";
                        })
                .build();
    }

    public static void write(StudyKind study, List<CaseResult> results, Path file) throws IOException {
        System.setProperty("java.awt.headless", "true");
        StudyPlot plot = new StudyPlot(study, results);
        plot.style();
        List<String> columns =
                results.stream().map(m -> m.studyCase().column()).distinct().toList();
        for (String column : columns) {
            plot.addSeries(
                    results.stream()
                            .filter(m -> m.studyCase().column().equals(column))
                            .toList(),
                    columns.indexOf(column),
                    columns.size());
        }
        if (study == StudyKind.LOAD) {
            plot.addAloha(results.stream()
                    .mapToDouble(m -> m.studyCase().x().orElseThrow())
                    .max()
                    .orElseThrow());
        }
        Files.write(file, BitmapEncoder.getBitmapBytes(plot.chart, BitmapEncoder.BitmapFormat.PNG));
    }

    private void style() {
        XYStyler styler = chart.getStyler();
        Font font = new Font(Font.SANS_SERIF, Font.PLAIN, 14);
        styler.setChartBackgroundColor(Color.WHITE).setLegendPosition(Styler.LegendPosition.OutsideE);
        styler.setLegendFont(font).setLegendBorderColor(Color.WHITE);
        styler.setAxisTitleFont(font).setAxisTickLabelsFont(font).setLocale(Locale.ROOT);
        if (study == StudyKind.LOAD) {
            styler.setYAxisMin(0.0);
        } else {
            styler.setYAxisLogarithmic(true).setYAxisMin(FLOOR_PERCENT).setYAxisMax(100.0);
            styler.setYAxisDecimalPattern("0.##");
            chart.setYAxisTitle(Estimate.label(study) + ", with 0 drawn at " + FLOOR_PERCENT);
        }
        if (study == StudyKind.RANGE) {
            styler.setXAxisMin(0.0).setXAxisDecimalPattern("0");
        }
        if (!numeric) {
            styler.setXAxisMin(-1.0).setXAxisMax((double) rows.size()).setXAxisLabelRotation(90);
            styler.setXAxisTickMarkSpacingHint(Math.max(1, 700 / (rows.size() + 1)));
            chart.setCustomXAxisTickLabelsFormatter(this::rowAt);
        }
    }

    /**
     * The chart drops all labels unless each is unique, so the blanks between the rows differ in spaces of no width. It
     * leaves room only for the label with the most characters, so the widest row gets more such spaces than any blank.
     */
    private String rowAt(double x) {
        if (x != Math.rint(x) || x < 0 || x >= rows.size()) {
            return " " + padding(x);
        }
        String row = rows.get((int) x);
        return row.equals(widestRow()) ? row + padding(rows.size() + 2) : row;
    }

    private static String padding(double x) {
        return "\u200b".repeat((int) Math.abs(Math.round(100 * (x + 1))));
    }

    private String widestRow() {
        Font font = chart.getStyler().getAxisTickLabelsFont();
        FontRenderContext context = new FontRenderContext(null, true, false);
        return Collections.max(
                rows,
                Comparator.comparingDouble(
                        row -> font.getStringBounds(row, context).getWidth()));
    }

    private void addSeries(List<CaseResult> points, int index, int count) {
        Color colour = COLOURS.get(index % COLOURS.size());
        double nudge = 0.15 * (index - (count - 1) / 2.0);
        String name = points.get(0).studyCase().column();
        double[] x = points.stream()
                .mapToDouble(
                        m -> m.studyCase().x().orElse(rows.indexOf(m.studyCase().row()) + nudge))
                .toArray();
        List<Estimate> figures = points.stream().map(m -> Estimate.of(study, m)).toList();
        XYSeries series = chart.addSeries(
                name, x, figures.stream().mapToDouble(f -> drawn(f.value())).toArray());
        series.setMarker(MARKERS.get(index % MARKERS.size()))
                .setMarkerColor(colour)
                .setLineColor(colour);
        series.setLineStyle(numeric ? SeriesLines.SOLID : SeriesLines.NONE);
        for (int i = 0; i < x.length; i++) {
            double[] ends = {drawn(figures.get(i).low()), drawn(figures.get(i).high())};
            XYSeries bar = chart.addSeries(name + " interval " + i, new double[] {x[i], x[i]}, ends);
            bar.setMarker(SeriesMarkers.NONE)
                    .setLineColor(colour)
                    .setLineStyle(new BasicStroke(1))
                    .setShowInLegend(false);
        }
    }

    private void addAloha(double maxLoad) {
        double[] loads = IntStream.rangeClosed(0, 100)
                .mapToDouble(i -> maxLoad * i / 100)
                .toArray();
        chart.addSeries(
                        "pure ALOHA",
                        loads,
                        Arrays.stream(loads).map(Estimate::pureAloha).toArray())
                .setMarker(SeriesMarkers.NONE)
                .setLineColor(Color.DARK_GRAY)
                .setLineStyle(SeriesLines.DASH_DASH);
    }

    private double drawn(double value) {
        return study == StudyKind.LOAD ? value : Math.max(value, FLOOR_PERCENT);
    }
}
