import { useEffect, useEffectEvent, useState } from "react";

const PAUSE_MS = 200;

/** An input's text, which is passed on once typing pauses, so that a word is one query and not one a letter. */
export function useTyping(
  settled: string,
  onSettle: (text: string) => void,
): [string, (text: string) => void] {
  const [typed, setTyped] = useState<string>();
  const settle = useEffectEvent((text: string) => {
    onSettle(text);
    setTyped(undefined);
  });

  useEffect(() => {
    if (typed === undefined) return undefined;
    const timer = setTimeout(() => settle(typed), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);

  return [typed ?? settled, setTyped];
}
