// What the page says, in English and Chinese.
const WORDS = {
  product: ["Product", "产品"],
  command: ["Command", "命令"],
  otherLanguage: ["中文", "English"],
  play: ["Play", "播放"],
  pause: ["Pause", "暂停"],
  back: ["Earlier", "上一时次"],
  forward: ["Later", "下一时次"],
  time: ["Time", "时间"],
  close: ["Close", "关闭"],
  series: ["The value through time", "数值随时间的变化"],
  asFigure: ["This view as a figure:", "将当前视图画成图片："],
  asMap: ["Its values as a GeoTIFF:", "将当前视图保存为 GeoTIFF："],
  loading: ["Loading…", "正在加载…"],
  empty: ["No data yet. Files appear here as they arrive.", "暂无数据。文件到达后会自动显示。"],
  lacking: ["No file offers this product yet.", "尚无文件提供该产品。"],
  failed: ["Failed: ", "加载失败："],
  stopped: ["The viewer does not answer. Is fy-satpy view still running?", "无法连接。fy-satpy view 是否仍在运行？"],
  noValue: ["No value here", "此处无数值"],
  picture: ["A colour picture has no value. Choose a band or a product.", "彩色合成图没有数值，请选择通道或产品。"],
  synthetic: ["synthetic", "合成数据"],
};

export const say = (key, lang) => WORDS[key][lang === "zh" ? 1 : 0];

// Takes a time such as "2023-06-21 12:00:00+08:00".
export function spellTime(text, lang) {
  const [, year, month, day, clock, offset] = text.match(/^(\d+)-(\d+)-(\d+)[ T]([\d:]{8})(.*)$/);
  const zone = ["Z", "+00:00"].includes(offset) ? "UTC" : `UTC${offset}`;
  return `${lang === "zh" ? `${year}年${+month}月${+day}日` : `${year}-${month}-${day}`} ${clock} ${zone}`;
}

export function spellDegrees(value, positive, negative, digits = 4) {
  const rounded = +Math.abs(value).toFixed(digits);
  return `${rounded}°${rounded % 180 === 0 ? "" : value > 0 ? positive : negative}`;
}

export const wrap = (lon) => ((((lon + 180) % 360) + 360) % 360) - 180;
