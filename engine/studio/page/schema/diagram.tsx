import { useLayoutEffect, useMemo, useRef, useState, type PointerEvent, type ReactNode } from "react";
import { typeText, type Model } from "../api/model.ts";
import { counted } from "../rows/counted.ts";
import { tableHref } from "../table/view.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { HEADER_HEIGHT, layOut, LINE_HEIGHT, PADDING, type Box } from "./lay-out.ts";

const ZOOM_STEP = 1.25;
/** Fitting stops here, where names can just be read. The rest is a scroll away. */
const MIN_FIT = 0.5;

interface DiagramProps {
  readonly model: Model;
  /** The type whose relations stand out. */
  readonly pointed: string | undefined;
  readonly onPoint: (name: string | undefined) => void;
}

export function Diagram({ model, pointed, onPoint }: DiagramProps): ReactNode {
  const { width, height, boxes, lines, undrawn } = useMemo(() => layOut(model), [model]);
  const frame = useRef<HTMLDivElement>(null);
  const [fitted, setFitted] = useState(1);
  const [zoom, setZoom] = useState<number>();
  const scale = zoom ?? fitted;

  useLayoutEffect(() => {
    const element = frame.current!;
    const observer = new ResizeObserver(() => {
      const fit = Math.min((element.offsetWidth - 2) / width, (element.offsetHeight - 2) / height, 1.15);
      setFitted(Math.max(fit, MIN_FIT));
    });
    observer.observe(element);
    return () => observer.disconnect();
  }, [width, height]);

  function drag({ buttons, pointerType, movementX, movementY }: PointerEvent): void {
    if (buttons === 1 && pointerType === "mouse") frame.current!.scrollBy(-movementX, -movementY);
  }

  return (
    <figure className="diagram" aria-label="Diagram of the types and their relations">
      <div ref={frame} className="frame" onPointerMove={drag}>
        <svg viewBox={`0 0 ${width} ${height}`} width={width * scale} height={height * scale}>
          <EndMark id="one" path="M5 1v10" />
          <EndMark id="many" path="M1 6l10-5M1 6l10 5" />
          {lines.map(({ from, to, manyFrom, manyTo, fields, path }) => (
            <path
              key={`${from} ${to}`}
              className={from === pointed || to === pointed ? "relation pointed" : "relation"}
              d={path}
              markerStart={manyFrom ? "url(#many)" : "url(#one)"}
              markerEnd={manyTo ? "url(#many)" : "url(#one)"}
            >
              <title>{fields.join(", ")}</title>
            </path>
          ))}
          {boxes.map((box) => (
            <TypeBox key={box.type.name} box={box} pointed={box.type.name === pointed} onPoint={onPoint} />
          ))}
        </svg>
      </div>
      <figcaption>
        {undrawn > 0 && <span>{counted(undrawn, "more connection")} not drawn</span>}
        <IconButton icon="minus" label="Zoom out" onClick={() => setZoom(scale / ZOOM_STEP)} />
        <Button tone="quiet" onClick={() => setZoom(undefined)}>
          Fit
        </Button>
        <IconButton icon="plus" label="Zoom in" onClick={() => setZoom(scale * ZOOM_STEP)} />
      </figcaption>
    </figure>
  );
}

function EndMark({ id, path }: { id: string; path: string }): ReactNode {
  return (
    <marker
      id={id}
      markerWidth={12}
      markerHeight={12}
      refX={11}
      refY={6}
      markerUnits="userSpaceOnUse"
      orient="auto-start-reverse"
    >
      <path d={path} />
    </marker>
  );
}

function TypeBox({
  box,
  pointed,
  onPoint,
}: {
  box: Box;
  pointed: boolean;
  onPoint: DiagramProps["onPoint"];
}): ReactNode {
  const { type, fields, x, y, width, height } = box;
  const baseline = (line: number): number => y + HEADER_HEIGHT + (line + 1) * LINE_HEIGHT - 1;
  return (
    <a
      className={pointed ? "type pointed" : "type"}
      href={tableHref(type)}
      onMouseEnter={() => onPoint(type.name)}
      onMouseLeave={() => onPoint(undefined)}
    >
      <rect x={x} y={y} width={width} height={height} rx={8} />
      <line x1={x} x2={x + width} y1={y + HEADER_HEIGHT} y2={y + HEADER_HEIGHT} />
      <text className="title" x={x + PADDING} y={y + 21}>
        {type.name}
      </text>
      {fields.map((field, line) => (
        <g key={field.name}>
          <text className={type.key.includes(field) ? "key" : undefined} x={x + PADDING} y={baseline(line)}>
            {field.name}
          </text>
          <text
            className={field.kind === "relation" ? "target" : "faint"}
            x={x + width - PADDING}
            y={baseline(line)}
            textAnchor="end"
          >
            {typeText(field)}
          </text>
        </g>
      ))}
      {fields.length < type.fields.length && (
        <text className="faint" x={x + PADDING} y={baseline(fields.length)}>
          and {type.fields.length - fields.length} more
        </text>
      )}
    </a>
  );
}
