import {
  useLayoutEffect,
  useRef,
  useState,
  type KeyboardEvent,
  type PointerEvent,
  type ReactNode,
} from "react";
import { MAX_WIDTH, MIN_WIDTH } from "./use-columns.ts";

const STEPS: Readonly<Record<string, number>> = { ArrowLeft: -20, ArrowRight: 20 };

interface ResizeHandleProps {
  readonly name: string;
  readonly width: number | undefined;
  readonly onResize: (width: number | undefined) => void;
}

/** A header's right edge. Dragging and the arrows move it; a double click or Enter fits the column again. */
export function ResizeHandle({ name, width, onResize }: ResizeHandleProps): ReactNode {
  const handle = useRef<HTMLSpanElement>(null);
  const grip = useRef({ x: 0, width: 0 });
  const [fitted, setFitted] = useState(MIN_WIDTH);
  const measure = (): number => handle.current!.parentElement!.offsetWidth;
  useLayoutEffect(() => setFitted(measure()), [width]);

  function onPointerDown({ currentTarget, pointerId, clientX }: PointerEvent): void {
    currentTarget.setPointerCapture(pointerId);
    grip.current = { x: clientX, width: measure() };
  }

  function onPointerMove({ currentTarget, pointerId, clientX }: PointerEvent): void {
    if (currentTarget.hasPointerCapture(pointerId)) onResize(grip.current.width + clientX - grip.current.x);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = STEPS[event.key];
    if (!step && event.key !== "Enter") return;
    event.preventDefault();
    onResize(step && measure() + step);
  }

  return (
    <span
      ref={handle}
      className="resize"
      role="separator"
      tabIndex={0}
      aria-label={`Width of ${name}`}
      aria-orientation="vertical"
      aria-valuemin={MIN_WIDTH}
      aria-valuemax={MAX_WIDTH}
      aria-valuenow={width ?? fitted}
      onFocus={() => setFitted(measure())}
      onDoubleClick={() => onResize(undefined)}
      {...{ onPointerDown, onPointerMove, onKeyDown }}
    />
  );
}
