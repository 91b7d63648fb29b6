// The canvas: zoom, the keyboard and the pointer. The table below it holds the same figures.
import { select } from "d3-selection";
import { zoom as makeZoom, type ZoomBehavior, zoomIdentity, zoomTransform } from "d3-zoom";
import type { VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { counted } from "../../lib/support/text.ts";
import { readColour, useColourScheme, useSize } from "../hooks.ts";
import { type Focus, focusOnLink, focusOnNode, type Part } from "./focus.ts";
import type { Graph } from "./graph.ts";
import { paintLabels } from "./labels.ts";
import { type Lit, type Palette, paintScene } from "./paint.ts";
import { describeTarget, findTarget, type Target } from "./pick.ts";
import { findBox, type Point, type Positions } from "./positions.ts";
import { composeScene, type Scene, type Zoom } from "./scene.ts";
import { type Stage, setStage } from "./stage.ts";

interface Props {
  readonly graph: Graph;
  readonly positions: Positions;
  readonly links: readonly number[];
  /** It is highlighted, and the view moves to it. */
  readonly part: Part | undefined;
  readonly unit: string | undefined;
  readonly onFocus: (focus: Focus | undefined) => void;
}

const MOST_ZOOM = 400;
const ZOOM_STEP = 1.8;
const PAN_STEP = 80;
const PANS: Record<string, Point> = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOMS: Record<string, number> = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP, 0: 0 };
/** About how many nodes stay in view around a small part, to show where it lies. */
const NODES_AROUND = 40;

function readPalette(): Palette {
  const colours = {
    idle: "edge",
    room: "blue-soft",
    full: "blue-strong",
    bottleneck: "orange-strong",
    node: "slate",
    store: "teal",
    ink: "ink",
    muted: "muted",
    paper: "card",
  };
  return Object.fromEntries(Object.entries(colours).map(([use, name]) => [use, readColour(name)])) as Palette;
}

export function Drawing({ graph, positions, links, part, unit, onFocus }: Props): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(canvas);
  const palette = useMemo(readPalette, [useColourScheme()]);
  const stage = useMemo(() => (size.width > 0 ? setStage(graph, positions, links, size) : undefined), [size, graph]);
  const lit = useMemo((): Lit | undefined => {
    const ends = part?.links.flatMap((link) => [graph.tail[link], graph.head[link]]) ?? [];
    return part && { links: new Set(part.links), nodes: new Set([...part.nodes, ...ends]) };
  }, [part]);
  const [view, setView] = useState<Zoom>(zoomIdentity);
  const [pointed, setPointed] = useState<{ target: Target; at: Point }>();
  const [zoom] = useState(() =>
    makeZoom<HTMLCanvasElement, unknown>().scaleExtent([1, MOST_ZOOM]).clickDistance(4).filter(isMeantForPicture),
  );
  const selectCanvas = (): Parameters<ZoomBehavior<HTMLCanvasElement, unknown>>[0] =>
    select(canvas.current as HTMLCanvasElement);

  useEffect(() => {
    zoom.on("zoom", ({ transform }) => {
      setView(transform);
      setPointed(undefined);
    });
    selectCanvas().call(zoom);
  }, []);
  useEffect(() => {
    if (stage === undefined) return;
    zoom.translateExtent([
      [0, 0],
      [stage.width, stage.height],
    ]);
    const { k, x, y } = frame(stage, lit);
    zoom.transform(selectCanvas(), zoomIdentity.translate(x, y).scale(k));
    // Another period of the same network keeps the view.
  }, [size, lit]);

  const [scene, setScene] = useState<Scene>();
  useEffect(() => {
    const pen = canvas.current?.getContext("2d");
    if (!pen || stage === undefined) return undefined;
    const request = requestAnimationFrame(() => {
      const composed = composeScene(stage, view, lit?.links);
      pen.canvas.width = stage.width * devicePixelRatio;
      pen.canvas.height = stage.height * devicePixelRatio;
      pen.scale(devicePixelRatio, devicePixelRatio);
      paintScene(pen, graph, composed, palette, lit);
      paintLabels(pen, graph, composed, palette, lit);
      setScene(composed);
    });
    return () => cancelAnimationFrame(request);
  }, [stage, view, lit, palette]);

  function steer(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const pan = PANS[event.key];
    if (pan) zoom.translateBy(selectCanvas(), (PAN_STEP * pan[0]) / view.k, (PAN_STEP * pan[1]) / view.k);
    else if (event.key in ZOOMS) zoom.scaleBy(selectCanvas(), ZOOMS[event.key]);
    else if (event.key === "Escape") onFocus(undefined);
    else return;
    event.preventDefault();
  }

  function point({ offsetX, offsetY }: MouseEvent): Target | undefined {
    const target = scene && findTarget(scene, [offsetX, offsetY]);
    setPointed(target && { target, at: [offsetX, offsetY] });
    return target;
  }

  function pick(event: MouseEvent): void {
    const target = point(event);
    if (target) onFocus(target.side === "nodes" ? focusOnNode(graph, target.row) : focusOnLink(graph, target.row));
  }

  const showControl = (label: string, sign: string, factor: number): VNode => (
    <button type="button" aria-label={label} title={label} onClick={() => zoom.scaleBy(selectCanvas(), factor)}>
      {sign}
    </button>
  );
  const inView = scene ? `${counted(scene.links.length, "link")} in view` : "the flows";
  return (
    <>
      <canvas
        ref={canvas}
        class={pointed ? "pointing" : undefined}
        role="img"
        tabIndex={0}
        aria-label={`${positions.kind === "map" ? "A map" : "A drawing"} of ${inView}, which the table below lists. Plus, minus and the arrow keys move the view.`}
        onKeyDown={steer}
        onPointerMove={point}
        onPointerLeave={() => setPointed(undefined)}
        onClick={pick}
      />
      <div class="controls">
        {showControl("Zoom in", "+", ZOOM_STEP)}
        {showControl("Zoom out", "−", 1 / ZOOM_STEP)}
        {view.k > 1 && showControl("Fit the whole", "Fit", 0)}
      </div>
      {part?.links.length === 0 && <small class="aside">No links match</small>}
      {!part && scene && scene.omitted > 0 && (
        <small class="aside">Zoom in for {counted(scene.omitted, "smaller link")}</small>
      )}
      {pointed && (
        <p
          class="tip"
          aria-hidden="true"
          style={{
            left: `${pointed.at[0]}px`,
            top: `${pointed.at[1]}px`,
            translate: `${(-100 * pointed.at[0]) / size.width}% 1rem`,
          }}
        >
          {describeTarget(graph, pointed.target, unit)}
        </p>
      )}
    </>
  );
}

/** The wheel scrolls the page unless the canvas has the focus, and so does one finger unless the view is zoomed in. */
function isMeantForPicture(this: HTMLCanvasElement, event: WheelEvent & Partial<TouchEvent>): boolean {
  const isZoomed = zoomTransform(this).k > 1;
  if (event.type === "wheel") return event.ctrlKey || event.metaKey || document.activeElement === this;
  if (event.type === "touchstart") return isZoomed || (event.touches?.length ?? 0) > 1;
  return event.button === 0;
}

/** The zoom that brings the highlighted part into view. */
function frame({ positions, nodes, toScreen, width, height }: Stage, lit: Lit | undefined): Zoom {
  const spots = nodes
    .filter((node) => lit?.nodes.has(node))
    .map((node) => toScreen([positions.x[node], positions.y[node]]));
  if (spots.length === 0) return zoomIdentity;
  const box = findBox(spots);
  const closest = 1.5 * Math.sqrt(nodes.length / NODES_AROUND);
  const k = Math.min(nodes.length > NODES_AROUND ? closest : 1, (0.7 * width) / box.width, (0.7 * height) / box.height);
  return k <= 1 ? zoomIdentity : { k, x: width / 2 - k * box.centre[0], y: height / 2 - k * box.centre[1] };
}
