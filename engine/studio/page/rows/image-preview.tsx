import { useEffect, useRef, useState, type ReactNode } from "react";
import { toBase64 } from "../../../base/base64.ts";
import { useSession } from "../api/session.ts";
import { fetchFile, type StoredFile } from "./file-link.tsx";

/** A table fetches an image for each row in view, so it does without the largest. */
const MAX_BYTES = { thumbnail: 5_000_000, preview: 50_000_000 };

/** How images start in base64, for a `Blob`, which has no type of its own. */
const SIGNATURES = {
  iVBORw0KGg: "image/png",
  "/9j/": "image/jpeg",
  R0lGOD: "image/gif",
  UklGR: "image/webp",
};

export function isImage(contentType: string): boolean {
  return /^image\/(a?png|jpeg|gif|webp|avif|bmp|x-icon|svg\+xml)\s*(;|$)/i.test(contentType);
}

/** Bytes that the page already holds, if they are an image. */
export function HeldImage({
  data,
  contentType,
  name,
}: {
  data: string;
  contentType?: string;
  name: string;
}): ReactNode {
  const type = contentType ?? Object.entries(SIGNATURES).find(([start]) => data.startsWith(start))?.[1];
  if (!type || !isImage(type)) return null;
  return (
    <span className="preview-image">
      <Picture source={dataUrl(type, data)} alt={`Preview of ${name}`} />
    </span>
  );
}

/** A stored image. It is fetched with the caller's token, once it is in view. */
export function StoredImage({ file, size }: { file: StoredFile; size: keyof typeof MAX_BYTES }): ReactNode {
  const { client } = useSession();
  const frame = useRef<HTMLSpanElement>(null);
  const [source, setSource] = useState<string>();
  const { url, name, contentType, size: bytes } = file;
  const shown = isImage(contentType) && bytes <= MAX_BYTES[size];

  useEffect(() => {
    if (!shown) return undefined;
    let wanted = true;
    let address = "";
    async function load(): Promise<void> {
      const content = new Uint8Array(await (await fetchFile(client, url)).arrayBuffer());
      if (!wanted) return;
      // An SVG that is opened in a tab of its own runs scripts. At a `data:` address it has no origin to harm.
      address = /svg/i.test(contentType)
        ? dataUrl(contentType, toBase64(content))
        : URL.createObjectURL(new Blob([content], { type: contentType.split(";")[0]! }));
      setSource(address);
    }
    const observer = new IntersectionObserver((entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
      observer.disconnect();
      // The file's name still shows, and its download says what is wrong.
      load().catch(() => {});
    });
    observer.observe(frame.current!);
    return () => {
      wanted = false;
      observer.disconnect();
      URL.revokeObjectURL(address);
    };
    // A file that is replaced keeps its address, so its name and size tell.
  }, [client, shown, url, contentType, name, bytes]);

  if (!shown) return null;
  return (
    <span ref={frame} className={size === "thumbnail" ? "thumbnail" : "preview-image"}>
      {source && <Picture source={source} alt={`Preview of ${name}`} />}
    </span>
  );
}

/** Shows nothing for bytes that only claim to be an image. */
function Picture({ source, alt }: { source: string; alt: string }): ReactNode {
  const [broken, setBroken] = useState<string>();
  return broken !== source && <img alt={alt} src={source} onError={() => setBroken(source)} />;
}

function dataUrl(contentType: string, data: string): string {
  return `data:${contentType.split(";")[0]!.trim()};base64,${data}`;
}
