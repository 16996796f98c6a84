<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0" xmlns:atom="http://www.w3.org/2005/Atom">
{%- let feed = &self.0 %}
<channel>
<title>{{ feed.site.title }}: {{ feed.site.words.history }}</title>
<description>{{ feed.site.words.history }}</description>
<language>{{ feed.site.language.as_str() }}</language>
<link>{{ feed.site.url }}</link>
<atom:link rel="self" type="application/rss+xml" href="{{ feed.site.url }}/history.rss"/>
<lastBuildDate>{{ self.date(feed.updated) }}</lastBuildDate>
{%- for entry in feed.entries %}
<item>
<guid isPermaLink="false">urn:uuid:{{ entry.id }}</guid>
<title>{{ entry.title }}</title>
<link>{{ entry.url }}</link>
<pubDate>{{ self.date(entry.updated) }}</pubDate>
<description>{{ entry.html }}</description>
</item>
{%- endfor %}
</channel>
</rss>
