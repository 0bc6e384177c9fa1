"""Rewrites Fixtures/ with encoders that are not ours. Needs numpy, Pillow, tifffile and OpenCV.

An image's name starts with its kind and bit depth, from which ImageReadingTests knows what it must hold.
"""
import os
import struct
import zlib

import cv2
import numpy as np
import tifffile
from PIL import Image

os.chdir(os.path.join(os.path.dirname(os.path.abspath(__file__)), "Fixtures"))
H, W = 18, 19

def levels(bits, channels=1, depth=1):
    d, y, x, c = np.ogrid[:depth, :H, :W, :channels]
    values = (1237 * x + 4099 * y + 21011 * c + 9001 * d + x * y) % 2**bits
    return values.astype(np.uint8 if bits <= 8 else np.uint16).squeeze()

def packed(row, bits):
    return np.packbits((row.reshape(-1, 1).astype(int) >> np.arange(bits)[::-1]) & 1).tobytes()

def png(name, values, bits, colour_type, interlaced=False):
    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    passes = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]
    rows = [row for x, y, dx, dy in (passes if interlaced else [(0, 0, 1, 1)]) for row in values[y::dy, x::dx]]
    data = zlib.compress(b"".join(b"\0" + packed(row, bits) for row in rows))
    header = struct.pack(">IIBBBBB", W, H, bits, colour_type, 0, 0, interlaced)
    chunks = [b"IHDR" + header, b"IDAT" + data[:9], b"IDAT" + data[9:], b"IEND"]
    with open(name, "wb") as file:
        file.write(b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, chunks)))

def bmp(name, bits, data, extra=b"", compression=0, height=H, info_size=40):
    offset = 54 + len(extra)
    header = struct.pack("<2sIIIIiiHHI20x", b"BM", offset + len(data), 0, offset, info_size, W, height, 1, bits, compression)
    with open(name, "wb") as file:
        file.write(header + extra + data)

def padded(data, multiple):
    return data + bytes(-len(data) % multiple)

def paletted(values):
    colours, indices = np.unique(values.reshape(H * W, -1), axis=0, return_inverse=True)
    image = Image.fromarray(indices.reshape(H, W).astype(np.uint8), "P")
    image.putpalette(np.broadcast_to(colours, (len(colours), 3)).tobytes())
    return image

grey, rgb, rgba = levels(8), levels(8, 3), levels(8, 4)
for extension in ["png", "bmp", "tif"]:
    Image.fromarray(levels(1) > 0).save(f"grey-1-plain.{extension}")
    Image.fromarray(grey).save(f"grey-8-plain.{extension}")
    Image.fromarray(rgb).save(f"rgb-8-plain.{extension}")
    paletted(grey).save(f"grey-8-palette.{extension}")
    paletted(rgb).save(f"rgb-8-palette.{extension}")
for extension in ["png", "tif"]:
    Image.fromarray(levels(8, 2)).save(f"greya-8-plain.{extension}")
    Image.fromarray(rgba).save(f"rgba-8-plain.{extension}")
    cv2.imwrite(f"grey-16-opencv.{extension}", levels(16))
    cv2.imwrite(f"rgb-16-opencv.{extension}", levels(16, 3)[..., ::-1])
    cv2.imwrite(f"rgba-16-opencv.{extension}", levels(16, 4)[..., [2, 1, 0, 3]])

png("grey-2-plain.png", levels(2), 2, 0)
png("grey-4-interlaced.png", levels(4), 4, 0, True)
png("rgb-8-interlaced.png", rgb, 8, 2, True)
png("greya-16-interlaced.png", levels(16, 2), 16, 4, True)
paletted(rgb).save("rgba-8-palette.png", transparency=np.unique(rgba.reshape(-1, 4), axis=0)[:, 3].tobytes())

bgr_rows = [padded(row.tobytes(), 4) for row in rgb[..., ::-1]]
bgra = rgba[::-1, :, [2, 1, 0, 3]].tobytes()
masks = struct.pack("<4I", 0xFF0000, 0xFF00, 0xFF, 0xFF000000)
bmp("rgb-8-topdown.bmp", 24, b"".join(bgr_rows), height=-H)
bmp("rgb-8-gap.bmp", 24, b"".join(bgr_rows[::-1]), bytes(10))
bmp("rgb-8-padded.bmp", 32, bgra)
bmp("rgb-8-masks.bmp", 32, bgra, masks[:12], 3)
bmp("rgba-8-masks.bmp", 32, bgra, masks + bytes(68), 3, info_size=124)
for bits, compression in [(8, 1), (4, 2)]:
    ramp = np.repeat(np.linspace(0, 255, 2**bits).astype(np.uint8), 4).tobytes()
    rows = [b"\1" + packed(row[:1], bits) + bytes([0, W - 1]) + padded(packed(row[1:], bits), 2) for row in levels(bits)[::-1]]
    bmp(f"grey-{bits}-runs.bmp", bits, b"\0\0".join(rows) + b"\0\1", ramp, compression)

for compression in ["tiff_lzw", "packbits", "tiff_adobe_deflate"]:
    Image.fromarray(grey).save(f"grey-8-{compression}.tif", compression=compression)
Image.fromarray(levels(1) > 0).save("grey-1-fax.tif", compression="group4")
tifffile.imwrite("grey-8-miniswhite.tif", 255 - grey, photometric="miniswhite")
tifffile.imwrite("grey-16-bigendian.tif", levels(16), byteorder=">", rowsperstrip=5)
tifffile.imwrite("grey-16-bigtiff.tif", levels(16), bigtiff=True)
tifffile.imwrite("grey-16-predictor.tif", levels(16), compression="zlib", predictor=True, byteorder=">")
tifffile.imwrite("grey-16-tiled.tif", levels(16), tile=(16, 16))
tifffile.imwrite("rgb-8-tiled.tif", rgb, tile=(16, 16), compression="zlib")
tifffile.imwrite("rgb-8-planar.tif", np.moveaxis(rgb, 2, 0), photometric="rgb", planarconfig="separate", rowsperstrip=7)
tifffile.imwrite("rgb-8-planartiles.tif", np.moveaxis(rgb, 2, 0), photometric="rgb", planarconfig="separate", tile=(16, 16))
tifffile.imwrite("grey-16-stack.tif", levels(16, 1, 2), photometric="minisblack")
tifffile.imwrite("grey-8-imagejstack.tif", levels(8, 1, 2), imagej=True)
tifffile.imwrite("rgb-8-stack.tif", levels(8, 3, 2), photometric="rgb")
tifffile.imwrite("grey-8-rotated.tif", np.rot90(grey), extratags=[(274, "H", 1, 6)])
with tifffile.TiffWriter("grey-8-thumbnail.tif") as writer:
    writer.write(grey[::4, ::4], subfiletype=1)
    writer.write(grey)

floats = (grey - 100.0) / 4
tifffile.imwrite("float-16-plain.tif", floats.astype(np.float16))
tifffile.imwrite("float-32-plain.tif", floats.astype(np.float32))
tifffile.imwrite("float-32-bigendian.tif", floats.astype(np.float32), byteorder=">")
tifffile.imwrite("float-64-bigendian.tif", floats, byteorder=">")
Image.fromarray(floats.astype(np.float32)).save("float-32-predictor.tif", compression="tiff_adobe_deflate", tiffinfo={317: 3})

y, x, c = np.ogrid[:H, :W, :3]
smooth = Image.fromarray((3 * x + 4 * y + 50 * c).astype(np.uint8))
smooth.getchannel(0).save("smoothgrey-8-plain.jpg", quality=98)
smooth.save("smoothrgb-8-plain.jpg", quality=98)
smooth.save("smoothrgb-8-progressive.jpg", quality=98, progressive=True, subsampling=0)
smooth.save("smoothrgb-8-jpeg.tif", compression="jpeg", quality=98)
smooth.convert("YCbCr").save("smoothrgb-8-ycbcr.tif", compression="jpeg", quality=98)
cv2.imwrite("smoothrgb-8-restarts.jpg", np.array(smooth)[..., ::-1], [cv2.IMWRITE_JPEG_RST_INTERVAL, 1, cv2.IMWRITE_JPEG_QUALITY, 98])
for orientation, undo in enumerate(["FLIP_LEFT_RIGHT", "ROTATE_180", "FLIP_TOP_BOTTOM", "TRANSPOSE", "ROTATE_90", "TRANSVERSE", "ROTATE_270"], 2):
    exif = Image.Exif()
    exif[274] = orientation
    smooth.getchannel(0).transpose(Image.Transpose[undo]).save(f"smoothgrey-8-exif{orientation}.jpg", quality=98, exif=exif, optimize=True)

Image.fromarray(rgb[:2, :2]).convert("CMYK").save("refused-cmyk.tif")
Image.fromarray(grey[:2, :2]).save("refused-uneven.tif", save_all=True, append_images=[Image.fromarray(grey[:3, :3])])
tifffile.imwrite("refused-nan.tif", np.array([[1, 2], [np.nan, 4]], np.float32))
tifffile.imwrite("premultiplied.tif", np.array([[[10, 20, 51, 51]]], np.uint8), photometric="rgb", extrasamples=["assocalpha"])

for version in [1, 2, 3]:
    with open(f"fortran-version{version}.npy", "wb") as file:
        np.lib.format.write_array(file, np.asfortranarray(np.arange(24, dtype=">f4").reshape(2, 3, 4)), (version, 0))
